  ! Handing a host's procedures to the library.

  !> user must have the target attribute, and outlive the run.
  subroutine set_simulator(self, simulator, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_simulator) :: simulator
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%simulator => simulator
    call pass_status(self, stat, errmsg, &
      c_set_simulator(self%handle, c_funloc(simulate), c_loc(self%callbacks)))
  end subroutine

  subroutine set_gradient_simulator(self, simulator, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_gradient_simulator) :: simulator
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%gradient_simulator => simulator
    call pass_status(self, stat, errmsg, c_set_gradient_simulator(self%handle, &
      c_funloc(simulate_gradient), c_loc(self%callbacks)))
  end subroutine

  subroutine set_coarse_simulator(self, simulator, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_simulator) :: simulator
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%simulator => simulator
    call pass_status(self, stat, errmsg, &
      c_set_coarse_simulator(self%handle, c_funloc(simulate), c_loc(self%callbacks)))
  end subroutine

  subroutine set_component_simulator(self, component, simulator, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    procedure(egro_simulator) :: simulator
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%simulator => simulator
    call pass_status(self, stat, errmsg, c_set_component_simulator(self%handle, cstr(component), &
      c_funloc(simulate), c_loc(self%callbacks)))
  end subroutine

  subroutine set_system(self, simulator, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_simulator) :: simulator
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%simulator => simulator
    call pass_status(self, stat, errmsg, c_set_system(self%handle, &
      c_funloc(simulate), c_loc(self%callbacks)))
  end subroutine

  subroutine set_progress(self, progress, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_progress) :: progress
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%progress => progress
    call pass_status(self, stat, errmsg, &
      c_set_progress(self%handle, c_funloc(watch), c_loc(self%callbacks)))
  end subroutine

  subroutine set_heartbeat(self, heartbeat, user, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    procedure(egro_heartbeat) :: heartbeat
    class(*), intent(inout), target, optional :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call push_callback(self, user)
    self%callbacks%heartbeat => heartbeat
    call pass_status(self, stat, errmsg, &
      c_set_heartbeat(self%handle, c_funloc(beat), c_loc(self%callbacks)))
  end subroutine

  subroutine push_callback(self, user)
    class(egro_problem), intent(inout) :: self
    class(*), intent(inout), target, optional :: user
    type(callback), pointer :: new
    allocate (new)
    new%user => no_user
    if (present(user)) new%user => user
    new%next => self%callbacks
    self%callbacks => new
  end subroutine
