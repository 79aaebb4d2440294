# For FetchContent and add_subdirectory: builds libegro with Cargo, and defines the same targets and
# Fortran source as find_package(egro).
cmake_minimum_required(VERSION 3.16)
project(egro NONE)

find_program(EGRO_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT EGRO_CARGO)
  message(FATAL_ERROR "libegro needs Rust to build. Install it, or use a tarball from `make dist`.")
endif()
set(EGRO_TARGET_DIR "${PROJECT_BINARY_DIR}/target" CACHE PATH "Where Cargo builds libegro")
set(egro_FORTRAN_SOURCE "${PROJECT_SOURCE_DIR}/bindings/fortran/egro.f90" CACHE INTERNAL "")

set(release "${EGRO_TARGET_DIR}/release")
include(packaging/egroTargets.cmake)
_egro_add_targets("${PROJECT_SOURCE_DIR}/include" "${release}" "${release}" GLOBAL)
get_target_property(shared egro::egro IMPORTED_LOCATION)
get_target_property(static egro::static IMPORTED_LOCATION)
if(WIN32)
  get_target_property(import_library egro::egro IMPORTED_IMPLIB)
elseif(NOT APPLE)
  set(link_soname COMMAND "${CMAKE_COMMAND}" -E create_symlink libegro.so "${shared}")
endif()

add_custom_target(egro_cargo ALL
  COMMAND "${EGRO_CARGO}" build --release --locked --target-dir "${EGRO_TARGET_DIR}"
  ${link_soname}
  BYPRODUCTS "${shared}" "${static}" ${import_library}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
add_dependencies(egro::egro egro_cargo)
add_dependencies(egro::static egro_cargo)
