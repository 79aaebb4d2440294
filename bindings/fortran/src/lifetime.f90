  ! The library's version, and the life of a problem.

  function egro_version() result(version)
    character(:), allocatable :: version
    call copy_text(c_version(), version)
  end function

  subroutine create(self)
    class(egro_problem), intent(inout) :: self
    call self%free()
    self%handle = c_create()
  end subroutine

  subroutine release(self)
    class(egro_problem), intent(inout) :: self
    type(callback), pointer :: first
    call c_free(self%handle)
    self%handle = c_null_ptr
    do while (associated(self%callbacks))
      first => self%callbacks
      self%callbacks => first%next
      deallocate (first)
    end do
  end subroutine
