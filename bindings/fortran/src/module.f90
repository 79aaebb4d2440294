!> libegro for Fortran 2008. Compile this file with your program; egro.h says what each call means.
!> SPDX-License-Identifier: MIT OR Apache-2.0
!>
!> With stat, a refused call sets it to a negative status and fills errmsg. Without stat, it prints
!> the message and stops the program, as allocate does. Trailing blanks of strings are ignored.
!>
!> - A limit of huge(1d0) or -huge(1d0) is absent.
!> - After step, stat is EGRO_OK if it ran a simulation, and otherwise EGRO_DONE or EGRO_WAIT.
!> - After ask, the ticket is 0 if there is nothing to simulate; stat is then EGRO_DONE or EGRO_WAIT.
!> - Where C takes one length for several arrays, it is given that of the shortest.
module egro
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private
  public :: egro_problem, egro_simulator, egro_gradient_simulator, egro_progress, egro_version
  public :: egro_heartbeat

  !@generate constants

  !@include callback_types.f90

  !> One robust optimisation, from create to free. Assignment refers to the same one; copy makes another.
  type :: egro_problem
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callback), pointer :: callbacks => null()
  contains
    procedure :: free => release
    !@generate bindings
  end type

  interface
    !@generate interfaces
  end interface

contains

  !@include lifetime.f90

  !@include callback_setters.f90

  !@include callback_adapters.f90

  !@include irregular_calls.f90

  !@include conversions.f90

  ! Calls that only pass their arguments on.

  !@generate wrappers

end module
