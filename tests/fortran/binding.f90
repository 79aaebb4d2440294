!> Padded strings, strided slices, stat and errmsg, and both ways of running a simulator.
module spacer
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use egro
  implicit none

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print "(2a)", "failed: ", what
    error stop 1
  end subroutine

  pure function responses_at(inputs)
    real(dp), intent(in) :: inputs(:)
    real(dp) :: responses_at(2)
    responses_at = [exp(inputs(1)/2) + inputs(2)/4, inputs(2)/inputs(1)]
  end function

  !> Stops the run at its seventh call.
  subroutine counting(inputs, responses, status, user)
    real(dp), intent(in) :: inputs(:)
    real(dp), intent(out) :: responses(:)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    responses = responses_at(inputs)
    select type (user)
    type is (integer(int64))
      user = user + 1
      if (user == 7) status = -1
    end select
  end subroutine

  subroutine define(problem)
    type(egro_problem), intent(inout) :: problem
    character(20) :: name
    name = "size"
    call problem%create()
    call problem%add_design(name, 0.5_dp, 2.0_dp)
    call problem%set_tolerance("size", 0.05_dp, 0.05_dp)
    call problem%add_error("wear", [0.05_dp])
    call problem%add_environment("load", 1.0_dp, 2.0_dp)
    call problem%add_objective("cost", EGRO_MINIMIZE)
    call problem%add_constraint("stress", -huge(1.0_dp), 2.0_dp)
    call problem%add_linear_constraint("fit", [1.0_dp], 0.6_dp, huge(1.0_dp))
    call problem%set_int("budget", 20)
  end subroutine

  subroutine test_errors(problem)
    type(egro_problem), intent(inout) :: problem
    character(200) :: message
    integer :: stat
    call problem%add_ball("load, nothing", stat, message)
    call expect(stat == EGRO_ERROR_ARGUMENT .and. index(message, "nothing") > 0, "ball")
    call problem%add_relative_error("scale", [1.0_dp, 2.0_dp], stat=stat, errmsg=message)
    call expect(stat == EGRO_ERROR_ARGUMENT .and. index(message, "scale") > 0, "length")
    call problem%set_string("method", "auto   ", stat)
    call expect(stat == EGRO_OK .and. len(egro_version()) >= 5, "padded word")
  end subroutine

  subroutine test_callback(problem)
    type(egro_problem), intent(inout) :: problem
    integer(int64), target, save :: calls = 0
    integer :: stat
    call problem%set_simulator(counting, calls)
    call problem%step()
    call problem%run(stat)
    call expect(stat == EGRO_ERROR_STOPPED .and. calls == 7, "stop")
    call problem%run(stat)
    call expect(stat == EGRO_DONE .and. len(problem%stop_reason()) > 0, "carry on")
  end subroutine

  subroutine test_reverse_communication(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: table(3, 2), kappa
    integer :: ticket
    call problem%set_real("kappa", 2.0_dp)
    call problem%get_real("kappa", kappa)
    call problem%add_sample([1.0_dp, 1.0_dp], responses_at([1.0_dp, 1.0_dp]))
    table = -1
    do
      call problem%ask(ticket, table(1, :))
      if (ticket == 0) exit
      table(3, :) = responses_at(table(1, :))
      call problem%tell(ticket, table(3, :))
    end do
    call expect(all(table(2, :) < 0) .and. abs(kappa - 2) < 1e-12_dp, "rows between slices")
  end subroutine

  subroutine test_answers(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(1), table(2, 2), inputs(2)
    integer :: feasible, stat
    call problem%get_optimum(design)
    call problem%get_int("feasible", feasible)
    call expect(feasible == 1 .and. abs(design(1) - 1.1_dp) < 0.02_dp, "optimum")
    call problem%get_robust_values(table(1, :), table(2, :))
    call expect(abs(table(1, 2) - 2) < 0.03_dp .and. table(2, 2) < 0.03_dp, "robust values")
    call problem%assess([1.12_dp], table(1, :), table(2, :))
    call expect(abs(table(1, 2) - 2/1.02_dp) < 0.03_dp, "assess")
    call problem%get_worst_case("stress", inputs)
    call problem%predict(inputs, table(1, :), table(2, :))
    call expect(all(abs(table(1, :) - responses_at(inputs)) < 0.01_dp), "predict")
    call problem%predict(inputs, table(1, :), table(2, :1), stat)
    call expect(stat == EGRO_ERROR_ARGUMENT, "short errors")
    call problem%tell_failure(1, stat)
    call expect(stat == EGRO_ERROR_ARGUMENT, "answered ticket")
  end subroutine

  subroutine test_files(problem)
    type(egro_problem), intent(inout) :: problem
    character(40), parameter :: files(2) = [character(40) :: "binding.journal", "binding.csv"]
    integer :: unit, i, counts(3)
    do i = 1, 2
      open (newunit=unit, file=files(i))
      close (unit, status="delete")
    end do
    call problem%open_journal(files(1))
    call problem%export_csv(files(2))
    call problem%get_int("samples", counts(1))
    call define(problem)
    call problem%import_csv(files(2))
    call problem%get_int("samples", counts(2))
    call define(problem)
    call problem%open_journal(files(1))
    call problem%get_int("samples", counts(3))
    call expect(counts(1) > 10 .and. all(counts == counts(1)), "files")
  end subroutine

  subroutine test_checking(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: lowest(2), highest(2)
    integer :: feasible, checked
    call define(problem)
    call problem%set_noise("stress", 0.0_dp)
    call problem%set_simulator(counting)
    call problem%run()
    call problem%set_int("budget", 40)
    call problem%check([1.5_dp])
    call problem%run()
    call problem%get_verdict([1.5_dp], feasible, checked)
    call expect(feasible == 1 .and. checked >= 10, "verdict")
    call problem%get_standing([1.5_dp], feasible)
    call expect(feasible == EGRO_CHECKED, "standing")
    call problem%get_ranges([1.5_dp], lowest, highest)
    call expect(abs(lowest(2) - 1/1.6_dp) + abs(highest(2) - 2/1.4_dp) < 0.01_dp, "ranges")
  end subroutine

  subroutine reading_low(inputs, responses, status, user)
    real(dp), intent(in) :: inputs(:)
    real(dp), intent(out) :: responses(:)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    call counting(inputs, responses, status, user)
    responses = 0.9_dp*responses
  end subroutine

  subroutine test_coarse_and_tradeoff(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(1), value, error
    integer :: coarse_calls
    call define(problem)
    call problem%set_coarse_cost(0.1_dp)
    call problem%set_tradeoff("stress", 1.25_dp, 2.5_dp)
    call problem%set_simulator(counting)
    call problem%set_coarse_simulator(reading_low)
    call problem%run()
    call problem%get_int("coarse_calls", coarse_calls)
    call problem%get_tradeoff(1.6_dp, design, value, error)
    call expect(coarse_calls > 4 .and. abs(design(1) - 1.36_dp) < 0.01_dp, "trade-off")
    call expect(abs(value - exp(design(1)/2 + 0.05_dp) - 0.5_dp) < 3*error + 1e-3_dp, "its value")
  end subroutine

  subroutine test_formulas(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(1)
    integer :: i, governing
    call problem%create()
    call problem%add_design("size", 0.01_dp, 100.0_dp)
    call problem%set_scale("size", "log")
    call problem%add_design_constraint("room", "size**2", 0.0_dp, 2.5d1)
    call problem%add_output("area")
    call problem%set_dependence("area", "size")
    call problem%add_objective("cost", EGRO_MINIMIZE)
    call problem%set_formula("cost", "2d0*area")
    call problem%add_constraint_array("stress", 3, 0.0_dp, 1.0_dp)
    do i = 1, 12
      design = 0.4_dp*i
      call problem%add_sample(design, [design, [1.0_dp, 2.1_dp, 0.5_dp]/design(1)])
    end do
    call problem%get_optimum(design)
    call problem%get_int("governing:stress", governing)
    call expect(abs(design(1) - 2.1_dp) < 0.01_dp .and. governing == 2, "an array and formulas")
  end subroutine

  subroutine test_tuning(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(2), x(2), settings(1)
    integer :: ticket, keeps_limits
    call problem%create()
    call problem%add_design("size", 1.75_dp, 1.75_dp)
    call problem%add_auxiliary("loose", 0.1_dp, 0.5_dp)
    call problem%set_tolerance_formula("size", "loose")
    call problem%add_tuning("trim", 0.0_dp, 0.5_dp)
    call problem%set_observed("trim", "size")
    call problem%add_objective("cost", EGRO_MINIMIZE)
    call problem%set_formula("cost", "1 / loose")
    call problem%add_constraint("length", 1.9_dp, 2.1_dp)
    call problem%set_int("budget", 14)
    do
      call problem%ask(ticket, x)
      if (ticket == 0) exit
      call problem%tell(ticket, [sum(x)])
    end do
    call problem%get_optimum(design)
    call problem%tune(design, [1.6_dp], settings, keeps_limits)
    call expect(abs(design(2) - 0.35_dp) < 0.005_dp, "a tolerance to choose")
    call expect(keeps_limits == 1 .and. abs(settings(1) - 0.4_dp) < 0.005_dp, "a tuning")
  end subroutine

  subroutine test_stock(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(3), x(4)
    integer :: ticket
    call problem%create()
    call problem%add_design_choice("metal", "brass, steel")
    call problem%add_design("gauge", 1.0_dp, 5.0_dp)
    call problem%set_values("gauge", [4.7_dp, 1.5_dp, 2.2_dp, 3.3_dp])
    call problem%set_relative_tolerance("gauge", 0.1_dp, 0.1_dp)
    call problem%add_design("ribs", 1.0_dp, 2.0_dp)
    call problem%set_step("ribs", 1.0_dp)
    call problem%add_environment_choice("case", "calm, gust")
    call problem%add_objective("cost", EGRO_MINIMIZE)
    call problem%add_constraint("stress", 0.0_dp, 0.23_dp)
    call problem%set_int("budget", 30)
    do
      call problem%ask(ticket, x)
      if (ticket == 0) exit
      call problem%tell(ticket, [x(2) + 0.1_dp*x(3), x(4)/product(x(1:3))])
    end do
    call problem%get_optimum(design)
    call expect(all(abs(design - [2.0_dp, 3.3_dp, 2.0_dp]) <= 0), "stock sizes and choices")
  end subroutine

  subroutine test_changes(problem)
    type(egro_problem), intent(inout) :: problem
    type(egro_problem) :: other
    real(dp) :: x(1), y(2)
    integer :: ticket
    call problem%create()
    call problem%add_design("size", 0.5_dp, 2.0_dp)
    call problem%add_objective("cost", EGRO_MINIMIZE)
    call problem%add_constraint("stress", 0.0_dp, 1.0_dp)
    call problem%ask(ticket, x)
    call problem%cancel(ticket)
    call problem%ask(ticket, x)
    call problem%tell_at(ticket, [1.25_dp], [9.0_dp, 9.0_dp])
    call problem%get_sample(1, x, y)
    call expect(abs(x(1) - 1.25_dp) + abs(y(2) - 9) <= 0, "a sample, where it ran")
    call problem%withdraw(1)
    call problem%copy(other)
    call other%set_bounds("size", 0.5_dp, 3.0_dp)
    call other%set_limits("stress", 0.0_dp, 0.4_dp)
    do
      call other%ask(ticket, x)
      if (ticket == 0) exit
      call other%tell_partial(ticket, [exp(x), 1/x])
    end do
    call other%get_optimum(x)
    call expect(abs(x(1) - 2.5_dp) < 0.01_dp, "a copy with other limits")
    call other%free()
  end subroutine

  subroutine test_measures(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: design(1), yield, error
    integer :: stat
    call define(problem)
    call problem%add_peak_objective("peak", 2, stat)
    call problem%set_normal("load", 1.5_dp, 0.1_dp)
    call problem%set_measure("stress", "quantile", 0.9_dp)
    call problem%set_simulation_error("cost", 0.001_dp, 0.0_dp, "ball")
    call problem%set_simulator(counting)
    call problem%get_yield([1.0_dp], yield, error, stat)
    call expect(stat == EGRO_ERROR_STATE, "yield without samples")
    call problem%run()
    call problem%get_optimum(design)
    call problem%get_yield(design, yield, error)
    call expect(abs(yield - 0.91_dp) < 0.02_dp .and. error < 0.02_dp, "yield")
  end subroutine

  !> The component when it has two inputs, and otherwise the system.
  subroutine solver_or_system(inputs, responses, status, user)
    real(dp), intent(in) :: inputs(:)
    real(dp), intent(out) :: responses(:)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    select type (user)
    type is (real)
      status = -1
    end select
    if (size(inputs) == 2) responses = log(inputs(2)/inputs(1))
    if (size(inputs) == 3) responses = [inputs(1), exp(inputs(3))]
  end subroutine

  subroutine test_system(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: inputs(2), design(1)
    integer :: ticket
    call define(problem)
    call problem%add_component("solver", 2, 1)
    call problem%add_instance("solver", "size, load")
    call problem%set_component_outputs("solver", "log stress")
    call problem%set_component_cost("solver", 2.0_dp)
    call problem%set_component_simulator("solver", solver_or_system)
    call problem%set_system(solver_or_system)
    call problem%add_component_sample("solver", [1.0_dp, 1.0_dp], [0.0_dp])
    call problem%ask(ticket, inputs)
    call expect(problem%ticket_component(ticket) == "solver", "component")
    call problem%get_component_inputs(ticket, inputs)
    call problem%tell(ticket, [log(inputs(2)/inputs(1))])
    call problem%run()
    call problem%export_component_csv("solver", "binding.csv")
    call problem%import_component_csv("solver", "binding.csv")
    call problem%get_optimum(design)
    call expect(abs(design(1) - 1.1_dp) < 0.02_dp, "system")
  end subroutine

  subroutine with_slopes(x, responses, jacobian, status, user)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: responses(:), jacobian(:, :)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    call counting(x, responses, status, user)
    jacobian(:, 1) = [exp(x(1)/2)/2, 0.25_dp]
    jacobian(:, 2) = [-x(2)/x(1)**2, 1/x(1)]
  end subroutine

  subroutine test_gradients(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: inputs(2), responses(2), jacobian(2, 2), design(1)
    integer :: ticket, status, unused
    call define(problem)
    call problem%set_start([1.5_dp])
    call problem%set_string("method", "local")
    call problem%set_int("budget", 300)
    call problem%set_gradient_simulator(with_slopes)
    call problem%ask(ticket, inputs)
    call with_slopes(inputs, responses, jacobian, status, unused)
    call problem%tell_gradient(ticket, responses, jacobian)
    call problem%run()
    call problem%get_optimum(design)
    call expect(abs(design(1) - 1.1_dp) < 0.01_dp, "gradients")
  end subroutine

  subroutine stop_at_nine(line, calls, status, user)
    character(*), intent(in) :: line
    integer, intent(in) :: calls
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    select type (user)
    type is (integer)
      if (calls == user .and. index(line, "9/20 calls") == 1) status = 1
    end select
  end subroutine

  !> Takes long enough, once, for a heartbeat to be due.
  subroutine dawdle(line, calls, status, user)
    character(*), intent(in) :: line
    integer, intent(in) :: calls
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    integer(selected_int_kind(18)) :: start, now, rate
    call stop_at_nine(line, calls, status, user)
    call system_clock(start, rate)
    now = start
    do while (calls == 10 .and. 3*(now - start) < rate)
      call system_clock(now)
    end do
  end subroutine

  subroutine give_up(status, user)
    integer, intent(inout) :: status
    class(*), intent(inout) :: user
    select type (user)
    type is (integer)
      status = user
    end select
  end subroutine

  subroutine test_progress(problem)
    type(egro_problem), intent(inout) :: problem
    integer, target, save :: last = 9
    integer :: stat
    character(200) :: message
    call define(problem)
    call problem%set_simulator(counting)
    call problem%set_progress(stop_at_nine, last)
    call problem%run(stat)
    call expect(stat == EGRO_ERROR_STOPPED .and. index(problem%status_line(), "9/20") == 1, "progress")
    call expect(index(problem%summary(), "stress") > 0, "summary")
    call problem%write_report("binding.html")
    call problem%set_progress(dawdle, last)
    call problem%set_heartbeat(give_up, last)
    call problem%run(stat, message)
    call expect(stat == EGRO_ERROR_STOPPED .and. index(message, "heartbeat") > 0, "heartbeat")
  end subroutine

  subroutine test_growth(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: inputs(3), responses(3)
    call define(problem)
    call problem%add_sample([1.0_dp, 2.0_dp], [2.0_dp, 3.0_dp])
    call problem%add_environment("heat", 0.0_dp, 1.0_dp)
    call problem%set_earlier_value("heat", 0.25_dp)
    call problem%add_output_array("strain", 2)
    call problem%set_member_labels("strain", "root,tip")
    call problem%add_constraint_array("use", 2, 0.0_dp, 1.0_dp)
    call problem%set_formula("use", "2 * strain")
    call problem%set_member_limits("use", [0.0_dp, 0.0_dp], [9.0_dp, 1.0_dp])
    call problem%set_objective("stress", EGRO_MINIMIZE)
    call problem%remove_response("cost")
    call problem%complete_sample(1, [9.0_dp, 4.0_dp, 5.0_dp])
    call problem%get_sample(1, inputs, responses)
    call expect(all(abs([inputs, responses] - [4, 8, 1, 12, 16, 20]/4.0_dp) < 1e-12_dp), "a grown sample")
    call expect(problem%names("labels:use") == "root,tip", "labels")
  end subroutine

  subroutine test_review(problem)
    type(egro_problem), intent(inout) :: problem
    real(dp) :: values(4), errors(4), first_order(3), total(3)
    call problem%set_unit("stress", "MPa")
    call expect(index(problem%summary(), " MPa, limit") > 0, "a unit")
    call problem%predict_many([1.2_dp, 1.8_dp, 1.1_dp, 2.0_dp], values, errors)
    call expect(all(abs(values - [responses_at([1.2_dp, 1.8_dp]), responses_at([1.1_dp, 2.0_dp])]) < 0.02_dp), "many points")
    call problem%get_sensitivities([1.2_dp], "stress", first_order, total)
    call expect(first_order(3) > 0.9_dp .and. all(total >= first_order), "sensitivities")
  end subroutine

end module

program binding
  use spacer
  implicit none
  type(egro_problem) :: problem
  character(20) :: mode

  call define(problem)
  call get_command_argument(1, mode)
  if (mode == "without-stat") call problem%set_int("no such option", 1)
  call test_errors(problem)
  call test_callback(problem)
  call test_answers(problem)
  call define(problem)
  call test_reverse_communication(problem)
  call test_answers(problem)
  if (mode /= "quickly") call test_review(problem)
  call test_files(problem)
  if (mode /= "quickly") call test_checking(problem)
  if (mode /= "quickly") call test_measures(problem)
  if (mode /= "quickly") call test_system(problem)
  if (mode /= "quickly") call test_coarse_and_tradeoff(problem)
  call test_formulas(problem)
  call test_stock(problem)
  if (mode /= "quickly") call test_tuning(problem)
  call test_changes(problem)
  call test_growth(problem)
  call test_gradients(problem)
  if (mode /= "quickly") call test_progress(problem)
  call problem%free()
end program
