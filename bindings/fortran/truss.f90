!> A finite-element model of the ten-bar cantilever truss, in inches, kips and ksi.
module truss_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: dp, truss, analyse, simulate

  integer, parameter :: bars = 10, free = 8

  !> Nodes 5 and 6 are pinned to the wall. Bars of one group have one section.
  type :: truss
    real(dp) :: nodes(2, 6) = 360*reshape([2, 1, 2, 0, 1, 1, 1, 0, 0, 1, 0, 0], [2, 6])
    integer :: ends(2, bars) = reshape([5, 3, 3, 1, 6, 4, 4, 2, 3, 4, 1, 2, 5, 4, 6, 3, 3, 2, 4, 1], &
                                       [2, bars])
    integer :: group(bars) = [1, 5, 1, 2, 5, 5, 3, 4, 4, 5]
    integer :: solves = 0
  end type

contains

  !> From five sections, two loads and the modulus, to mass, largest stress and tip deflection.
  function analyse(model, inputs) result(responses)
    type(truss), intent(in) :: model
    real(dp), intent(in) :: inputs(:)
    real(dp) :: responses(3)
    real(dp) :: stiffness(12, 12), motion(12), stretch(12, bars), area(bars), span(bars), along(2)
    integer :: bar, i
    area = inputs(model%group)
    stiffness = 0
    stretch = 0
    do bar = 1, bars
      associate (from => model%ends(1, bar), to => model%ends(2, bar), b => stretch(:, bar))
        along = model%nodes(:, to) - model%nodes(:, from)
        span(bar) = norm2(along)
        b(2*from - 1:2*from) = -along/span(bar)
        b(2*to - 1:2*to) = along/span(bar)
        do i = 1, 12
          stiffness(:, i) = stiffness(:, i) + inputs(8)*area(bar)/span(bar)*b*b(i)
        end do
      end associate
    end do
    motion = 0
    motion([4, 8]) = -inputs(6:7)
    call solve(stiffness(:free, :free), motion(:free))
    responses = [0.1_dp*sum(area*span), inputs(8)*maxval(abs(matmul(motion, stretch))/span), -motion(4)]
  end function

  !> Gaussian elimination, which needs no pivoting for a stiffness matrix.
  subroutine solve(matrix, vector)
    real(dp), intent(inout) :: matrix(:, :), vector(:)
    integer :: i, j
    do j = 1, size(vector)
      do i = j + 1, size(vector)
        vector(i) = vector(i) - matrix(i, j)/matrix(j, j)*vector(j)
        matrix(i, j:) = matrix(i, j:) - matrix(i, j)/matrix(j, j)*matrix(j, j:)
      end do
    end do
    do j = size(vector), 1, -1
      vector(j) = (vector(j) - dot_product(matrix(j, j + 1:), vector(j + 1:)))/matrix(j, j)
    end do
  end subroutine

  subroutine simulate(inputs, responses, status, user)
    real(dp), intent(in) :: inputs(:)
    real(dp), intent(out) :: responses(:)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    select type (user)
    type is (truss)
      responses = analyse(user, inputs)
      user%solves = user%solves + 1
    class default
      status = -1
    end select
  end subroutine

end module

!> The lightest truss that is strong and stiff enough for all sections, loads and moduli in range.
program robust_truss
  use egro
  use truss_model
  implicit none

  character(16), parameter :: sections(5) = [character(16) :: "root chords", "tip chord", &
                                             "root tie", "diagonals", "bracing"]
  real(dp), parameter :: least(5) = [15, 8, 4, 12, 1], most(5) = [45, 30, 20, 35, 5]
  real(dp), parameter :: tolerance = 0.2_dp, loads(2) = [90, 110], moduli(2) = [9500, 10500]
  real(dp), parameter :: stress_limit = 18, deflection_limit = 2
  type(truss), target :: model
  type(egro_problem) :: problem
  real(dp) :: design(5), values(3), errors(3), worst(3)
  integer :: i, feasible

  call problem%create()
  do i = 1, 5
    call problem%add_design(sections(i), least(i), most(i))
    call problem%set_tolerance(sections(i), tolerance, tolerance)
  end do
  call problem%add_environment("tip load", loads(1), loads(2))
  call problem%add_environment("middle load", loads(1), loads(2))
  call problem%add_environment("modulus", moduli(1), moduli(2))
  call problem%add_objective("mass", EGRO_MINIMIZE)
  call problem%add_constraint("stress", -huge(1.0_dp), stress_limit)
  call problem%add_constraint("deflection", -huge(1.0_dp), deflection_limit)
  call problem%set_int("budget", 100)
  call problem%set_simulator(simulate, model)
  call problem%run()
  call problem%get_optimum(design)
  call problem%get_robust_values(values, errors)
  call problem%get_int("feasible", feasible)

  print "(a, i0, a)", problem%summary(), model%solves, " finite-element solves"
  call problem%free()
  worst = brute_force()
  print "(a16, 3a16)", "worst case", "mass/lb", "stress/ksi", "deflection/in"
  print "(a16, 3f16.4)", "predicted", values, "standard error", errors, "brute force", worst
  if (feasible /= 1) error stop "the design was not shown feasible"
  if (worst(2) > stress_limit .or. worst(3) > deflection_limit) error stop "a limit is broken"

contains

  !> The largest responses over both ends and the middle of all eight ranges.
  function brute_force() result(largest)
    real(dp) :: largest(3), lower(8), upper(8)
    integer :: combination, k
    lower = [design - tolerance, loads(1), loads(1), moduli(1)]
    upper = [design + tolerance, loads(2), loads(2), moduli(2)]
    largest = 0
    do combination = 0, 3**8 - 1
      associate (share => [(mod(combination/3**k, 3), k=0, 7)]/2.0_dp)
        largest = max(largest, analyse(model, lower + share*(upper - lower)))
      end associate
    end do
  end function

end program
