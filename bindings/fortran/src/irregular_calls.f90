  ! Calls whose arguments differ from those of the C function.

  !> The C function calls its result share, but programs pass it by the keyword yield.
  subroutine get_yield(self, design, yield, error, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    real(c_double), intent(out) :: yield, error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    yield = 0
    error = 0
    call pass_status(self, stat, errmsg, &
      c_get_yield(self%handle, design, length(design), yield, error))
  end subroutine

  !> jacobian(i, r) is the slope of response r in input i.
  subroutine tell_gradient(self, ticket, responses, jacobian, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    real(c_double), intent(in) :: responses(:), jacobian(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: count
    ! A transposed array has the right size, so it is given a wrong one to have it refused.
    count = size(jacobian, kind=c_int32_t)
    if (size(jacobian, 2) /= size(responses)) count = size(jacobian, 1, kind=c_int32_t) - 1
    call pass_status(self, stat, errmsg, c_tell_gradient(self%handle, int(ticket, c_int32_t), &
      responses, length(responses), jacobian, count))
  end subroutine
