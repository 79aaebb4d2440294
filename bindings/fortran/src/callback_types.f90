  ! What a host's procedures look like, and how they are kept.

  abstract interface
    !> status is 0 on entry. Make it positive if this point failed, or negative to stop the run.
    subroutine egro_simulator(inputs, responses, status, user)
      import :: c_double
      real(c_double), intent(in) :: inputs(:)
      real(c_double), intent(out) :: responses(:)
      integer, intent(inout) :: status
      class(*), intent(inout) :: user
    end subroutine

    !> jacobian(i, r) is the slope of response r in input i.
    subroutine egro_gradient_simulator(inputs, responses, jacobian, status, user)
      import :: c_double
      real(c_double), intent(in) :: inputs(:)
      real(c_double), intent(out) :: responses(:), jacobian(:, :)
      integer, intent(inout) :: status
      class(*), intent(inout) :: user
    end subroutine

    !> status is 0 on entry. Change it to stop the run.
    subroutine egro_progress(line, calls, status, user)
      character(*), intent(in) :: line
      integer, intent(in) :: calls
      integer, intent(inout) :: status
      class(*), intent(inout) :: user
    end subroutine

    !> status is 0 on entry. Change it to end the call under way.
    subroutine egro_heartbeat(status, user)
      integer, intent(inout) :: status
      class(*), intent(inout) :: user
    end subroutine
  end interface

  !> A procedure of the host and its data, at an address that the library can keep.
  type :: callback
    procedure(egro_simulator), pointer, nopass :: simulator => null()
    procedure(egro_gradient_simulator), pointer, nopass :: gradient_simulator => null()
    procedure(egro_progress), pointer, nopass :: progress => null()
    procedure(egro_heartbeat), pointer, nopass :: heartbeat => null()
    class(*), pointer :: user => null()
    type(callback), pointer :: next => null()
  end type

  !> What a callback is handed when it was given no data.
  integer, target :: no_user = 0
