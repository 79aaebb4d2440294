# Builds examples against an installed libegro:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<prefix> && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(egro_examples C CXX)

find_package(egro 1 REQUIRED)

add_executable(heat_sink heat_sink.cpp)
target_compile_features(heat_sink PRIVATE cxx_std_17)
target_link_libraries(heat_sink PRIVATE egro::egro)

add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE egro::egro $<$<PLATFORM_ID:Linux>:m>)
