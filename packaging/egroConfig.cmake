# Defines egro::egro (shared), egro::static, egro_FORTRAN_SOURCE and egro_MATLAB_DIR.
get_filename_component(_egro_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(egro_FORTRAN_SOURCE "${_egro_prefix}/share/egro/fortran/egro.f90")
set(egro_MATLAB_DIR "${_egro_prefix}/share/egro/matlab")
include("${CMAKE_CURRENT_LIST_DIR}/egroTargets.cmake")
if(NOT TARGET egro::egro)
  _egro_add_targets("${_egro_prefix}/include" "${_egro_prefix}/lib" "${_egro_prefix}/bin")
endif()
unset(_egro_prefix)
