!> A finite-element model of a portal frame with fixed feet, in metres, kN and MPa.
module frame_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: dp, sections, stresses, simulate

  !> Both ends of each of four elements: a column, the two halves of the beam, and the other column.
  integer, parameter :: sections = 8
  real(dp), parameter :: nodes(2, 5) = reshape([0, 0, 0, 4, 4, 4, 8, 4, 8, 0], [2, 5])

contains

  !> From the six motions of an element's ends, to the forces on them. Its box section has a depth of
  !> `depth`, half that width, and a wall of a twentieth.
  function element_stiffness(depth, length) result(k)
    real(dp), intent(in) :: depth, length
    real(dp) :: k(6, 6), axial, bending
    axial = 0.14_dp*depth**2/length
    bending = 0.0174_dp*depth**4/length**3
    k = 0
    k([1, 4], [1, 4]) = axial*reshape([1, -1, -1, 1], [2, 2])
    k([2, 3, 5, 6], [2, 3, 5, 6]) = bending*reshape([12.0_dp, 6*length, -12.0_dp, 6*length, &
                                                     6*length, 4*length**2, -6*length, 2*length**2, &
                                                     -12.0_dp, -6*length, 12.0_dp, -6*length, &
                                                     6*length, 2*length**2, -6*length, 4*length**2], [4, 4])
  end function

  !> The bending stress in each section, under wind on the eaves and snow in the middle of the beam.
  function stresses(column, beam, wind, snow)
    real(dp), intent(in) :: column, beam, wind, snow
    real(dp) :: stresses(sections), stiffness(15, 15), motion(15), forces(6, 6, 4), turn(6, 6)
    real(dp) :: depths(4), along(2), ends(6)
    integer :: e, i, j
    depths = [column, beam, beam, column]
    stiffness = 0
    do e = 1, 4
      along = (nodes(:, e + 1) - nodes(:, e))/4
      turn = 0
      turn(1:3, 1:3) = reshape([along(1), -along(2), 0.0_dp, along(2), along(1), 0.0_dp, &
                                0.0_dp, 0.0_dp, 1.0_dp], [3, 3])
      turn(4:6, 4:6) = turn(1:3, 1:3)
      forces(:, :, e) = matmul(element_stiffness(depths(e), 4.0_dp), turn)
      associate (own => stiffness(3*e - 2:3*e + 3, 3*e - 2:3*e + 3))
        own = own + matmul(transpose(turn), forces(:, :, e))
      end associate
    end do
    motion = 0
    motion([4, 8]) = [wind, -snow]
    ! Gaussian elimination on the three free nodes, which needs no pivoting for a stiffness matrix.
    do j = 4, 12
      do i = j + 1, 12
        motion(i) = motion(i) - stiffness(i, j)/stiffness(j, j)*motion(j)
        stiffness(i, j:) = stiffness(i, j:) - stiffness(i, j)/stiffness(j, j)*stiffness(j, j:)
      end do
    end do
    do j = 12, 4, -1
      motion(j) = (motion(j) - dot_product(stiffness(j, j + 1:), motion(j + 1:)))/stiffness(j, j)
    end do
    do e = 1, 4
      ends = matmul(forces(:, :, e), motion(3*e - 2:3*e + 3))
      stresses(2*e - 1:2*e) = ends([3, 6])/(34.8_dp*depths(e)**3)
    end do
  end function

  !> From the two depths, the wind, the snow and the strength, to each section's stress over the strength.
  subroutine simulate(inputs, responses, status, user)
    real(dp), intent(in) :: inputs(:)
    real(dp), intent(out) :: responses(:)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    responses = stresses(inputs(1), inputs(2), inputs(3), inputs(4))/inputs(5)
    select type (user)
    type is (integer)
      user = user + 1
    class default
      status = -1
    end select
  end subroutine

end module

!> The lightest frame that yields anywhere with a reliability index of 3.8.
program reliable_frame
  use egro
  use frame_model
  implicit none

  real(dp), parameter :: target_beta = 3.8_dp, pi = acos(-1.0_dp)
  !> The mean and the standard deviation of each.
  real(dp), parameter :: wind(2) = [25, 8], snow(2) = [50, 12], strength(2) = [400, 28]
  type(egro_problem) :: problem
  real(dp) :: design(2), point(5), shares(3), beta, probability, lowest, highest, truth, allowed
  integer, target :: solves = 0
  integer :: feasible

  call problem%create()
  call problem%add_design("column", 0.15_dp, 0.4_dp)
  call problem%add_design("beam", 0.15_dp, 0.4_dp)
  call problem%add_random("wind", "gumbel", wind(1), wind(2))
  call problem%add_random("snow", "gumbel", snow(1), snow(2))
  call problem%add_random("strength", "lognormal", strength(1), strength(2))
  call problem%add_objective("mass", EGRO_MINIMIZE)
  call problem%set_formula("mass", "7850 * 0.14 * 8 * (column^2 + beam^2)")
  call problem%add_constraint_array("use", sections, -1.0_dp, 1.0_dp)
  call problem%set_measure("use", "reliability", target_beta)
  call problem%set_int("budget", 70)
  call problem%set_simulator(simulate, solves)
  call problem%run()
  call problem%get_optimum(design)
  call problem%get_int("feasible", feasible)
  call problem%get_failure_probability(design, "use", probability, lowest, highest)
  call problem%get_reliability(design, "use", point, shares, beta)

  print "(a, i0, a)", problem%summary(), solves, " finite-element solves"
  call problem%free()
  truth = integrated()
  allowed = erfc(target_beta/sqrt(2.0_dp))/2
  print "(a, f6.3, a, f6.1, a, f6.1, a)", "At beta", beta, " it yields first under", point(3), &
    " kN of wind and", point(4), " kN of snow"
  print "(4(a, es9.2))", "It fails with a probability of", probability, ", truly", truth, "; allowed is", allowed
  if (feasible /= 1) error stop "the design was not shown feasible"
  if (truth > allowed .or. truth < 0.7_dp*allowed) error stop "the design misses its reliability"

contains

  !> The failure probability, by the midpoint rule over both loads. The stresses are linear in those.
  function integrated() result(total)
    real(dp), parameter :: step = 0.05_dp
    real(dp) :: total, reduced(600), weights(600), per_wind(sections), per_snow(sections), variance, largest
    integer :: i, j
    reduced = [(-4 + step*(i - 0.5_dp), i=1, size(reduced))]
    weights = step*exp(-reduced - exp(-reduced))
    reduced = (reduced - 0.5772156649_dp)*sqrt(6.0_dp)/pi
    per_wind = stresses(design(1), design(2), 1.0_dp, 0.0_dp)
    per_snow = stresses(design(1), design(2), 0.0_dp, 1.0_dp)
    variance = log(1 + (strength(2)/strength(1))**2)
    total = 0
    do i = 1, size(reduced)
      do j = 1, size(reduced)
        largest = maxval(abs(per_wind*(wind(1) + wind(2)*reduced(i)) + per_snow*(snow(1) + snow(2)*reduced(j))))
        if (largest < strength(1)/2) cycle
        total = total + weights(i)*weights(j)*erfc((log(strength(1)/largest) - variance/2)/sqrt(2*variance))/2
      end do
    end do
  end function

end program
