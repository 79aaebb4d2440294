  ! Statuses, strings and lengths between C and Fortran.

  subroutine pass_status(self, stat, errmsg, status)
    class(egro_problem), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t), intent(in) :: status
    character(:), allocatable :: message
    if (present(stat)) stat = status
    if (status >= 0) return
    call copy_text(c_last_error(self%handle), message)
    if (present(errmsg)) errmsg = message
    if (present(stat)) return
    write (error_unit, "(2a)") "egro: ", message
    error stop 1
  end subroutine

  pure function cstr(string)
    character(*), intent(in) :: string
    character(len_trim(string) + 1, kind=c_char) :: cstr
    cstr = trim(string)//c_null_char
  end function

  subroutine copy_text(address, string)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: string
    character(kind=c_char), pointer :: letters(:)
    integer :: count
    call c_f_pointer(address, letters, [huge(count)])
    count = 0
    do while (letters(count + 1) /= c_null_char)
      count = count + 1
    end do
    allocate (character(count) :: string)
    string = transfer(letters(:count), string)
  end subroutine

  pure integer(c_int32_t) function length(array)
    real(c_double), intent(in) :: array(:)
    length = size(array, kind=c_int32_t)
  end function
