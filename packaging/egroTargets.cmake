# The imported targets, for an installed tree and for a build from source alike.
function(_egro_add_targets headers libraries dlls)
  add_library(egro::egro SHARED IMPORTED ${ARGN})
  add_library(egro::static STATIC IMPORTED ${ARGN})
  set(system pthread ${CMAKE_DL_LIBS} m)
  if(WIN32)
    set(shared "${dlls}/egro.dll")
    set(system ws2_32 userenv ntdll bcrypt advapi32)
    set_target_properties(egro::egro PROPERTIES IMPORTED_IMPLIB
      "${libraries}/${CMAKE_STATIC_LIBRARY_PREFIX}egro.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
  elseif(APPLE)
    set(shared "${libraries}/libegro.dylib")
  else()
    set(shared "${libraries}/libegro.so.1")
    set_target_properties(egro::egro PROPERTIES IMPORTED_SONAME libegro.so.1)
  endif()
  set_target_properties(egro::egro PROPERTIES
    IMPORTED_LOCATION "${shared}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}")
  set_target_properties(egro::static PROPERTIES
    IMPORTED_LOCATION "${libraries}/${CMAKE_STATIC_LIBRARY_PREFIX}egro${CMAKE_STATIC_LIBRARY_SUFFIX}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}"
    INTERFACE_LINK_LIBRARIES "${system}")
endfunction()
