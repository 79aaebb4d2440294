  ! What the library calls, in order to reach a host's procedures.

  !> A module procedure, since an internal one would need an executable stack.
  recursive function simulate(inputs, n_inputs, responses, n_responses, user) result(code) &
      bind(c, name="")
    integer(c_int32_t), value :: n_inputs, n_responses
    real(c_double), intent(in) :: inputs(n_inputs)
    real(c_double), intent(inout) :: responses(n_responses)
    type(c_ptr), value :: user
    integer(c_int32_t) :: code
    type(callback), pointer :: host
    integer :: status
    call c_f_pointer(user, host)
    status = 0
    call host%simulator(inputs, responses, status, host%user)
    code = int(status, c_int32_t)
  end function

  recursive function simulate_gradient(inputs, n_inputs, responses, n_responses, jacobian, user) &
      result(code) bind(c, name="")
    integer(c_int32_t), value :: n_inputs, n_responses
    real(c_double), intent(in) :: inputs(n_inputs)
    real(c_double), intent(inout) :: responses(n_responses), jacobian(n_inputs, n_responses)
    type(c_ptr), value :: user
    integer(c_int32_t) :: code
    type(callback), pointer :: host
    integer :: status
    call c_f_pointer(user, host)
    status = 0
    call host%gradient_simulator(inputs, responses, jacobian, status, host%user)
    code = int(status, c_int32_t)
  end function

  recursive function beat(user) result(code) bind(c, name="")
    type(c_ptr), value :: user
    integer(c_int32_t) :: code
    type(callback), pointer :: host
    integer :: status
    call c_f_pointer(user, host)
    status = 0
    call host%heartbeat(status, host%user)
    code = int(status, c_int32_t)
  end function

  recursive function watch(address, calls, user) result(code) bind(c, name="")
    type(c_ptr), value :: address, user
    integer(c_int32_t), value :: calls
    integer(c_int32_t) :: code
    type(callback), pointer :: host
    character(:), allocatable :: line
    integer :: status
    call c_f_pointer(user, host)
    call copy_text(address, line)
    status = 0
    call host%progress(line, int(calls), status, host%user)
    code = int(status, c_int32_t)
  end function
