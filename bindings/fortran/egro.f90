! Generated from egro.h and bindings/fortran/src by `make header`; do not edit.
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

  integer, parameter, public :: EGRO_OK = 0
  integer, parameter, public :: EGRO_DONE = 1
  integer, parameter, public :: EGRO_WAIT = 2
  integer, parameter, public :: EGRO_ERROR_ARGUMENT = -1
  integer, parameter, public :: EGRO_ERROR_STATE = -2
  integer, parameter, public :: EGRO_ERROR_STOPPED = -3
  integer, parameter, public :: EGRO_ERROR_FILE = -4
  integer, parameter, public :: EGRO_ERROR_LIMIT = -5
  integer, parameter, public :: EGRO_ERROR_INTERNAL = -6
  integer, parameter, public :: EGRO_MINIMIZE = 0
  integer, parameter, public :: EGRO_MAXIMIZE = 1
  integer, parameter, public :: EGRO_BREAKS_LIMIT = 0
  integer, parameter, public :: EGRO_NOT_KNOWN = 1
  integer, parameter, public :: EGRO_PREDICTED = 2
  integer, parameter, public :: EGRO_CHECKED = 3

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

  !> One robust optimisation, from create to free. Assignment refers to the same one; copy makes another.
  type :: egro_problem
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callback), pointer :: callbacks => null()
  contains
    procedure :: free => release
    procedure :: create
    procedure :: copy
    procedure :: stop_reason
    procedure :: add_design
    procedure :: add_environment
    procedure :: set_tolerance
    procedure :: add_error
    procedure :: add_relative_error
    procedure :: add_ball
    procedure :: set_scale
    procedure :: set_dependence
    procedure :: add_objective
    procedure :: add_constraint
    procedure :: add_constraint_array
    procedure :: add_linear_constraint
    procedure :: set_int
    procedure :: set_real
    procedure :: set_string
    procedure :: get_int
    procedure :: get_real
    procedure :: names
    procedure :: set_simulator
    procedure :: step
    procedure :: run
    procedure :: ask
    procedure :: tell
    procedure :: tell_failure
    procedure :: add_sample
    procedure :: get_optimum
    procedure :: get_robust_values
    procedure :: get_worst_case
    procedure :: assess
    procedure :: predict
    procedure :: open_journal
    procedure :: load
    procedure :: import_csv
    procedure :: export_csv
    procedure :: set_normal
    procedure :: set_measure
    procedure :: set_simulation_error
    procedure :: add_peak_objective
    procedure :: get_yield
    procedure :: add_random
    procedure :: set_scatter
    procedure :: set_relative_scatter
    procedure :: set_correlation
    procedure :: set_observations
    procedure :: set_interval
    procedure :: set_required_yield
    procedure :: add_yield_objective
    procedure :: get_failure_probability
    procedure :: get_reliability
    procedure :: add_output
    procedure :: set_formula
    procedure :: add_design_constraint
    procedure :: set_step
    procedure :: set_values
    procedure :: add_design_choice
    procedure :: add_environment_choice
    procedure :: set_relative_tolerance
    procedure :: add_component
    procedure :: add_instance
    procedure :: set_component_outputs
    procedure :: set_component_cost
    procedure :: set_component_simulator
    procedure :: set_system
    procedure :: ticket_component
    procedure :: get_component_inputs
    procedure :: add_component_sample
    procedure :: import_component_csv
    procedure :: export_component_csv
    procedure :: set_gradient_simulator
    procedure :: tell_gradient
    procedure :: set_start
    procedure :: set_progress
    procedure :: set_heartbeat
    procedure :: status_line
    procedure :: progress_line
    procedure :: summary
    procedure :: write_report
    procedure :: set_live_report
    procedure :: check
    procedure :: get_verdict
    procedure :: get_standing
    procedure :: get_ranges
    procedure :: set_noise
    procedure :: set_bounds
    procedure :: set_limits
    procedure :: cancel
    procedure :: requeue
    procedure :: tell_at
    procedure :: tell_partial
    procedure :: get_sample
    procedure :: sample_component
    procedure :: withdraw
    procedure :: set_coarse_cost
    procedure :: set_coarse_simulator
    procedure :: get_ticket_coarse
    procedure :: set_tradeoff
    procedure :: get_tradeoff
    procedure :: export_tradeoff_csv
    procedure :: add_auxiliary
    procedure :: set_tolerance_formula
    procedure :: add_tuning
    procedure :: set_observed
    procedure :: tune
    procedure :: add_output_array
    procedure :: set_member_limits
    procedure :: set_member_labels
    procedure :: set_earlier_value
    procedure :: set_objective
    procedure :: remove_response
    procedure :: complete_sample
    procedure :: set_unit
    procedure :: get_sensitivities
    procedure :: predict_many
    procedure :: plots
    procedure :: export_journal
  end type

  interface
    type(c_ptr) function c_create() &
        bind(c, name="egro_create")
      import
    end function
    type(c_ptr) function c_copy(p) &
        bind(c, name="egro_copy")
      import
      type(c_ptr), value :: p
    end function
    subroutine c_free(p) &
        bind(c, name="egro_free")
      import
      type(c_ptr), value :: p
    end subroutine
    type(c_ptr) function c_version() &
        bind(c, name="egro_version")
      import
    end function
    type(c_ptr) function c_last_error(p) &
        bind(c, name="egro_last_error")
      import
      type(c_ptr), value :: p
    end function
    type(c_ptr) function c_stop_reason(p) &
        bind(c, name="egro_stop_reason")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_add_design(p, name, lower, upper) &
        bind(c, name="egro_add_design")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_add_environment(p, name, lower, upper) &
        bind(c, name="egro_add_environment")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_tolerance(p, design, below, above) &
        bind(c, name="egro_set_tolerance")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: design(*)
      real(c_double), value :: below
      real(c_double), value :: above
    end function
    integer(c_int32_t) function c_add_error(p, name, shift, n_design) &
        bind(c, name="egro_add_error")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: shift(*)
      integer(c_int32_t), value :: n_design
    end function
    integer(c_int32_t) function c_add_relative_error(p, name, shift, n_design) &
        bind(c, name="egro_add_relative_error")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: shift(*)
      integer(c_int32_t), value :: n_design
    end function
    integer(c_int32_t) function c_add_ball(p, names) &
        bind(c, name="egro_add_ball")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: names(*)
    end function
    integer(c_int32_t) function c_set_scale(p, variable, scale) &
        bind(c, name="egro_set_scale")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: variable(*)
      character(kind=c_char), intent(in) :: scale(*)
    end function
    integer(c_int32_t) function c_set_dependence(p, response, inputs) &
        bind(c, name="egro_set_dependence")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      character(kind=c_char), intent(in) :: inputs(*)
    end function
    integer(c_int32_t) function c_add_objective(p, name, sense) &
        bind(c, name="egro_add_objective")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: sense
    end function
    integer(c_int32_t) function c_add_constraint(p, name, lower, upper) &
        bind(c, name="egro_add_constraint")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_add_constraint_array(p, name, count, lower, upper) &
        bind(c, name="egro_add_constraint_array")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: count
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_add_linear_constraint(p, name, coefficients, n_design, lower, &
      upper) &
        bind(c, name="egro_add_linear_constraint")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: coefficients(*)
      integer(c_int32_t), value :: n_design
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_int(p, key, value) &
        bind(c, name="egro_set_int")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int32_t), value :: value
    end function
    integer(c_int32_t) function c_set_real(p, key, value) &
        bind(c, name="egro_set_real")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_set_string(p, key, value) &
        bind(c, name="egro_set_string")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
      character(kind=c_char), intent(in) :: value(*)
    end function
    integer(c_int32_t) function c_get_int(p, key, value) &
        bind(c, name="egro_get_int")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int32_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_get_real(p, key, value) &
        bind(c, name="egro_get_real")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: value
    end function
    type(c_ptr) function c_names(p, key) &
        bind(c, name="egro_names")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: key(*)
    end function
    integer(c_int32_t) function c_set_simulator(p, simulator, user) &
        bind(c, name="egro_set_simulator")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: simulator
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function c_step(p) &
        bind(c, name="egro_step")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_run(p) &
        bind(c, name="egro_run")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_ask(p, ticket, inputs, n_inputs) &
        bind(c, name="egro_ask")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), intent(inout) :: ticket
      real(c_double), intent(inout) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
    end function
    integer(c_int32_t) function c_tell(p, ticket, responses, n_responses) &
        bind(c, name="egro_tell")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_tell_failure(p, ticket) &
        bind(c, name="egro_tell_failure")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
    end function
    integer(c_int32_t) function c_add_sample(p, inputs, n_inputs, responses, n_responses) &
        bind(c, name="egro_add_sample")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_get_optimum(p, design, n_design) &
        bind(c, name="egro_get_optimum")
      import
      type(c_ptr), value :: p
      real(c_double), intent(inout) :: design(*)
      integer(c_int32_t), value :: n_design
    end function
    integer(c_int32_t) function c_get_robust_values(p, values, errors, n_responses) &
        bind(c, name="egro_get_robust_values")
      import
      type(c_ptr), value :: p
      real(c_double), intent(inout) :: values(*)
      real(c_double), intent(inout) :: errors(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_get_worst_case(p, response, inputs, n_inputs) &
        bind(c, name="egro_get_worst_case")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      real(c_double), intent(inout) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
    end function
    integer(c_int32_t) function c_assess(p, design, n_design, values, errors, n_responses) &
        bind(c, name="egro_assess")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      real(c_double), intent(inout) :: values(*)
      real(c_double), intent(inout) :: errors(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_predict(p, inputs, n_inputs, values, errors, n_responses) &
        bind(c, name="egro_predict")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(inout) :: values(*)
      real(c_double), intent(inout) :: errors(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_open_journal(p, path) &
        bind(c, name="egro_open_journal")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_load(p, path) &
        bind(c, name="egro_load")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_import_csv(p, path) &
        bind(c, name="egro_import_csv")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_export_csv(p, path) &
        bind(c, name="egro_export_csv")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_set_normal(p, name, mean, sd) &
        bind(c, name="egro_set_normal")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: mean
      real(c_double), value :: sd
    end function
    integer(c_int32_t) function c_set_measure(p, response, measure, level) &
        bind(c, name="egro_set_measure")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      character(kind=c_char), intent(in) :: measure(*)
      real(c_double), value :: level
    end function
    integer(c_int32_t) function c_set_simulation_error(p, response, absolute, relative, shape) &
        bind(c, name="egro_set_simulation_error")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      real(c_double), value :: absolute
      real(c_double), value :: relative
      character(kind=c_char), intent(in) :: shape(*)
    end function
    integer(c_int32_t) function c_add_peak_objective(p, name, count) &
        bind(c, name="egro_add_peak_objective")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int32_t) function c_get_yield(p, design, n_design, share, error) &
        bind(c, name="egro_get_yield")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      real(c_double), intent(inout) :: share
      real(c_double), intent(inout) :: error
    end function
    integer(c_int32_t) function c_add_random(p, name, family, mean, sd) &
        bind(c, name="egro_add_random")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: family(*)
      real(c_double), value :: mean
      real(c_double), value :: sd
    end function
    integer(c_int32_t) function c_set_scatter(p, design, family, sd) &
        bind(c, name="egro_set_scatter")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: design(*)
      character(kind=c_char), intent(in) :: family(*)
      real(c_double), value :: sd
    end function
    integer(c_int32_t) function c_set_relative_scatter(p, design, family, share) &
        bind(c, name="egro_set_relative_scatter")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: design(*)
      character(kind=c_char), intent(in) :: family(*)
      real(c_double), value :: share
    end function
    integer(c_int32_t) function c_set_correlation(p, first, second, rho) &
        bind(c, name="egro_set_correlation")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: first(*)
      character(kind=c_char), intent(in) :: second(*)
      real(c_double), value :: rho
    end function
    integer(c_int32_t) function c_set_observations(p, names, rows, n_values) &
        bind(c, name="egro_set_observations")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: names(*)
      real(c_double), intent(in) :: rows(*)
      integer(c_int32_t), value :: n_values
    end function
    integer(c_int32_t) function c_set_interval(p, name) &
        bind(c, name="egro_set_interval")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_set_required_yield(p, share) &
        bind(c, name="egro_set_required_yield")
      import
      type(c_ptr), value :: p
      real(c_double), value :: share
    end function
    integer(c_int32_t) function c_add_yield_objective(p, name) &
        bind(c, name="egro_add_yield_objective")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_get_failure_probability(p, design, n_design, constraint, &
      probability, lowest, highest) &
        bind(c, name="egro_get_failure_probability")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      character(kind=c_char), intent(in) :: constraint(*)
      real(c_double), intent(inout) :: probability
      real(c_double), intent(inout) :: lowest
      real(c_double), intent(inout) :: highest
    end function
    integer(c_int32_t) function c_get_reliability(p, design, n_design, constraint, inputs, &
      n_inputs, shares, n_uncertain, beta) &
        bind(c, name="egro_get_reliability")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      character(kind=c_char), intent(in) :: constraint(*)
      real(c_double), intent(inout) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(inout) :: shares(*)
      integer(c_int32_t), value :: n_uncertain
      real(c_double), intent(inout) :: beta
    end function
    integer(c_int32_t) function c_add_output(p, name) &
        bind(c, name="egro_add_output")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_set_formula(p, response, expression) &
        bind(c, name="egro_set_formula")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      character(kind=c_char), intent(in) :: expression(*)
    end function
    integer(c_int32_t) function c_add_design_constraint(p, name, expression, lower, upper) &
        bind(c, name="egro_add_design_constraint")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: expression(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_step(p, variable, step) &
        bind(c, name="egro_set_step")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: variable(*)
      real(c_double), value :: step
    end function
    integer(c_int32_t) function c_set_values(p, variable, values, n_values) &
        bind(c, name="egro_set_values")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: variable(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int32_t), value :: n_values
    end function
    integer(c_int32_t) function c_add_design_choice(p, name, labels) &
        bind(c, name="egro_add_design_choice")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: labels(*)
    end function
    integer(c_int32_t) function c_add_environment_choice(p, name, labels) &
        bind(c, name="egro_add_environment_choice")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: labels(*)
    end function
    integer(c_int32_t) function c_set_relative_tolerance(p, design, below, above) &
        bind(c, name="egro_set_relative_tolerance")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: design(*)
      real(c_double), value :: below
      real(c_double), value :: above
    end function
    integer(c_int32_t) function c_add_component(p, name, n_inputs, n_outputs) &
        bind(c, name="egro_add_component")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: n_inputs
      integer(c_int32_t), value :: n_outputs
    end function
    integer(c_int32_t) function c_add_instance(p, component, input_names) &
        bind(c, name="egro_add_instance")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      character(kind=c_char), intent(in) :: input_names(*)
    end function
    integer(c_int32_t) function c_set_component_outputs(p, component, names) &
        bind(c, name="egro_set_component_outputs")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      character(kind=c_char), intent(in) :: names(*)
    end function
    integer(c_int32_t) function c_set_component_cost(p, component, cost) &
        bind(c, name="egro_set_component_cost")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      real(c_double), value :: cost
    end function
    integer(c_int32_t) function c_set_component_simulator(p, component, simulator, user) &
        bind(c, name="egro_set_component_simulator")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      type(c_funptr), value :: simulator
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function c_set_system(p, function, user) &
        bind(c, name="egro_set_system")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: function
      type(c_ptr), value :: user
    end function
    type(c_ptr) function c_ticket_component(p, ticket) &
        bind(c, name="egro_ticket_component")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
    end function
    integer(c_int32_t) function c_get_component_inputs(p, ticket, inputs, n_inputs) &
        bind(c, name="egro_get_component_inputs")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      real(c_double), intent(inout) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
    end function
    integer(c_int32_t) function c_add_component_sample(p, component, inputs, n_inputs, outputs, &
      n_outputs) &
        bind(c, name="egro_add_component_sample")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      real(c_double), intent(in) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(in) :: outputs(*)
      integer(c_int32_t), value :: n_outputs
    end function
    integer(c_int32_t) function c_import_component_csv(p, component, path) &
        bind(c, name="egro_import_component_csv")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_export_component_csv(p, component, path) &
        bind(c, name="egro_export_component_csv")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: component(*)
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_set_gradient_simulator(p, simulator, user) &
        bind(c, name="egro_set_gradient_simulator")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: simulator
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function c_tell_gradient(p, ticket, responses, n_responses, jacobian, &
      n_jacobian) &
        bind(c, name="egro_tell_gradient")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
      real(c_double), intent(in) :: jacobian(*)
      integer(c_int32_t), value :: n_jacobian
    end function
    integer(c_int32_t) function c_set_start(p, design, n_design) &
        bind(c, name="egro_set_start")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
    end function
    integer(c_int32_t) function c_set_progress(p, progress, user) &
        bind(c, name="egro_set_progress")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: progress
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function c_set_heartbeat(p, heartbeat, user) &
        bind(c, name="egro_set_heartbeat")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: heartbeat
      type(c_ptr), value :: user
    end function
    type(c_ptr) function c_status_line(p) &
        bind(c, name="egro_status_line")
      import
      type(c_ptr), value :: p
    end function
    type(c_ptr) function c_progress_line(p) &
        bind(c, name="egro_progress_line")
      import
      type(c_ptr), value :: p
    end function
    type(c_ptr) function c_summary(p) &
        bind(c, name="egro_summary")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_write_report(p, path) &
        bind(c, name="egro_write_report")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_set_live_report(p, path) &
        bind(c, name="egro_set_live_report")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_check(p, design, n_design) &
        bind(c, name="egro_check")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
    end function
    integer(c_int32_t) function c_get_verdict(p, design, n_design, feasible, checked) &
        bind(c, name="egro_get_verdict")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      integer(c_int32_t), intent(inout) :: feasible
      integer(c_int32_t), intent(inout) :: checked
    end function
    integer(c_int32_t) function c_get_standing(p, design, n_design, standing) &
        bind(c, name="egro_get_standing")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      integer(c_int32_t), intent(inout) :: standing
    end function
    integer(c_int32_t) function c_get_ranges(p, design, n_design, lowest, highest, n_responses) &
        bind(c, name="egro_get_ranges")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      real(c_double), intent(inout) :: lowest(*)
      real(c_double), intent(inout) :: highest(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_set_noise(p, response, sd) &
        bind(c, name="egro_set_noise")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      real(c_double), value :: sd
    end function
    integer(c_int32_t) function c_set_bounds(p, variable, lower, upper) &
        bind(c, name="egro_set_bounds")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: variable(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_limits(p, constraint, lower, upper) &
        bind(c, name="egro_set_limits")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: constraint(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_cancel(p, ticket) &
        bind(c, name="egro_cancel")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
    end function
    integer(c_int32_t) function c_requeue(p) &
        bind(c, name="egro_requeue")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_tell_at(p, ticket, inputs, n_inputs, responses, n_responses) &
        bind(c, name="egro_tell_at")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      real(c_double), intent(in) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_tell_partial(p, ticket, responses, n_responses) &
        bind(c, name="egro_tell_partial")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_get_sample(p, number, inputs, n_inputs, responses, n_responses) &
        bind(c, name="egro_get_sample")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: number
      real(c_double), intent(inout) :: inputs(*)
      integer(c_int32_t), value :: n_inputs
      real(c_double), intent(inout) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    type(c_ptr) function c_sample_component(p, number) &
        bind(c, name="egro_sample_component")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: number
    end function
    integer(c_int32_t) function c_withdraw(p, number) &
        bind(c, name="egro_withdraw")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: number
    end function
    integer(c_int32_t) function c_set_coarse_cost(p, share) &
        bind(c, name="egro_set_coarse_cost")
      import
      type(c_ptr), value :: p
      real(c_double), value :: share
    end function
    integer(c_int32_t) function c_set_coarse_simulator(p, simulator, user) &
        bind(c, name="egro_set_coarse_simulator")
      import
      type(c_ptr), value :: p
      type(c_funptr), value :: simulator
      type(c_ptr), value :: user
    end function
    integer(c_int32_t) function c_get_ticket_coarse(p, ticket, coarse) &
        bind(c, name="egro_get_ticket_coarse")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: ticket
      integer(c_int32_t), intent(inout) :: coarse
    end function
    integer(c_int32_t) function c_set_tradeoff(p, constraint, from, to) &
        bind(c, name="egro_set_tradeoff")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: constraint(*)
      real(c_double), value :: from
      real(c_double), value :: to
    end function
    integer(c_int32_t) function c_get_tradeoff(p, limit, design, n_design, value, error) &
        bind(c, name="egro_get_tradeoff")
      import
      type(c_ptr), value :: p
      real(c_double), value :: limit
      real(c_double), intent(inout) :: design(*)
      integer(c_int32_t), value :: n_design
      real(c_double), intent(inout) :: value
      real(c_double), intent(inout) :: error
    end function
    integer(c_int32_t) function c_export_tradeoff_csv(p, path) &
        bind(c, name="egro_export_tradeoff_csv")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_add_auxiliary(p, name, lower, upper) &
        bind(c, name="egro_add_auxiliary")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_tolerance_formula(p, design, expression) &
        bind(c, name="egro_set_tolerance_formula")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: design(*)
      character(kind=c_char), intent(in) :: expression(*)
    end function
    integer(c_int32_t) function c_add_tuning(p, name, lower, upper) &
        bind(c, name="egro_add_tuning")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: lower
      real(c_double), value :: upper
    end function
    integer(c_int32_t) function c_set_observed(p, tuning, names) &
        bind(c, name="egro_set_observed")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: tuning(*)
      character(kind=c_char), intent(in) :: names(*)
    end function
    integer(c_int32_t) function c_tune(p, design, n_design, measured, n_measured, settings, &
      n_settings, keeps_limits) &
        bind(c, name="egro_tune")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      real(c_double), intent(in) :: measured(*)
      integer(c_int32_t), value :: n_measured
      real(c_double), intent(inout) :: settings(*)
      integer(c_int32_t), value :: n_settings
      integer(c_int32_t), intent(inout) :: keeps_limits
    end function
    integer(c_int32_t) function c_add_output_array(p, name, count) &
        bind(c, name="egro_add_output_array")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: count
    end function
    integer(c_int32_t) function c_set_member_limits(p, array, lower, n_lower, upper, n_upper) &
        bind(c, name="egro_set_member_limits")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: array(*)
      real(c_double), intent(in) :: lower(*)
      integer(c_int32_t), value :: n_lower
      real(c_double), intent(in) :: upper(*)
      integer(c_int32_t), value :: n_upper
    end function
    integer(c_int32_t) function c_set_member_labels(p, array, labels) &
        bind(c, name="egro_set_member_labels")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: array(*)
      character(kind=c_char), intent(in) :: labels(*)
    end function
    integer(c_int32_t) function c_set_earlier_value(p, variable, value) &
        bind(c, name="egro_set_earlier_value")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: variable(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_set_objective(p, response, sense) &
        bind(c, name="egro_set_objective")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: response(*)
      integer(c_int32_t), value :: sense
    end function
    integer(c_int32_t) function c_remove_response(p, name) &
        bind(c, name="egro_remove_response")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_complete_sample(p, number, responses, n_responses) &
        bind(c, name="egro_complete_sample")
      import
      type(c_ptr), value :: p
      integer(c_int32_t), value :: number
      real(c_double), intent(in) :: responses(*)
      integer(c_int32_t), value :: n_responses
    end function
    integer(c_int32_t) function c_set_unit(p, name, text) &
        bind(c, name="egro_set_unit")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int32_t) function c_get_sensitivities(p, design, n_design, response, first_order, &
      total, n_uncertain) &
        bind(c, name="egro_get_sensitivities")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: design(*)
      integer(c_int32_t), value :: n_design
      character(kind=c_char), intent(in) :: response(*)
      real(c_double), intent(inout) :: first_order(*)
      real(c_double), intent(inout) :: total(*)
      integer(c_int32_t), value :: n_uncertain
    end function
    integer(c_int32_t) function c_predict_many(p, points, n_numbers, values, errors, n_values) &
        bind(c, name="egro_predict_many")
      import
      type(c_ptr), value :: p
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t), value :: n_numbers
      real(c_double), intent(inout) :: values(*)
      real(c_double), intent(inout) :: errors(*)
      integer(c_int32_t), value :: n_values
    end function
    type(c_ptr) function c_plots(p) &
        bind(c, name="egro_plots")
      import
      type(c_ptr), value :: p
    end function
    integer(c_int32_t) function c_export_journal(p, path) &
        bind(c, name="egro_export_journal")
      import
      type(c_ptr), value :: p
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface

contains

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

  !> Makes other a new problem with the same definition, options and samples. Free it too.
  subroutine copy(self, other, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    type(egro_problem), intent(inout) :: other
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    made = c_copy(self%handle)
    call pass_status(self, stat, errmsg, merge(EGRO_OK, EGRO_ERROR_STATE, c_associated(made)))
    if (.not. c_associated(made)) return
    call other%free()
    other%handle = made
  end subroutine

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

  ! Calls that only pass their arguments on.

  function stop_reason(self) result(words)
    class(egro_problem), intent(in) :: self
    character(:), allocatable :: words
    call copy_text(c_stop_reason(self%handle), words)
  end function

  subroutine add_design(self, name, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_design(self%handle, cstr(name), lower, upper))
  end subroutine

  subroutine add_environment(self, name, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_environment(self%handle, cstr(name), lower, upper))
  end subroutine

  subroutine set_tolerance(self, design, below, above, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: design
    real(c_double), intent(in) :: below
    real(c_double), intent(in) :: above
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_tolerance(self%handle, cstr(design), below, above))
  end subroutine

  subroutine add_error(self, name, shift, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: shift(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_error(self%handle, cstr(name), shift, &
      length(shift)))
  end subroutine

  subroutine add_relative_error(self, name, shift, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: shift(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_relative_error(self%handle, cstr(name), shift, &
      length(shift)))
  end subroutine

  subroutine add_ball(self, names, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: names
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_ball(self%handle, cstr(names)))
  end subroutine

  subroutine set_scale(self, variable, scale, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: variable
    character(*), intent(in) :: scale
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_scale(self%handle, cstr(variable), cstr(scale)))
  end subroutine

  subroutine set_dependence(self, response, inputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    character(*), intent(in) :: inputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_dependence(self%handle, cstr(response), &
      cstr(inputs)))
  end subroutine

  subroutine add_objective(self, name, sense, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: sense
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_objective(self%handle, cstr(name), int(sense, &
      c_int32_t)))
  end subroutine

  subroutine add_constraint(self, name, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_constraint(self%handle, cstr(name), lower, upper))
  end subroutine

  subroutine add_constraint_array(self, name, count, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: count
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_constraint_array(self%handle, cstr(name), &
      int(count, c_int32_t), lower, upper))
  end subroutine

  subroutine add_linear_constraint(self, name, coefficients, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: coefficients(:)
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_linear_constraint(self%handle, cstr(name), &
      coefficients, length(coefficients), lower, upper))
  end subroutine

  subroutine set_int(self, key, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: key
    integer, intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_int(self%handle, cstr(key), int(value, c_int32_t)))
  end subroutine

  subroutine set_real(self, key, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_real(self%handle, cstr(key), value))
  end subroutine

  subroutine set_string(self, key, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: key
    character(*), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_string(self%handle, cstr(key), cstr(value)))
  end subroutine

  subroutine get_int(self, key, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: key
    integer, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: value_from_c
    value_from_c = 0
    call pass_status(self, stat, errmsg, c_get_int(self%handle, cstr(key), value_from_c))
    value = value_from_c
  end subroutine

  subroutine get_real(self, key, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    value = 0
    call pass_status(self, stat, errmsg, c_get_real(self%handle, cstr(key), value))
  end subroutine

  function names(self, key) result(words)
    class(egro_problem), intent(in) :: self
    character(*), intent(in) :: key
    character(:), allocatable :: words
    call copy_text(c_names(self%handle, cstr(key)), words)
  end function

  subroutine step(self, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_step(self%handle))
  end subroutine

  subroutine run(self, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_run(self%handle))
  end subroutine

  subroutine ask(self, ticket, inputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(out) :: ticket
    real(c_double), intent(inout) :: inputs(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: ticket_from_c
    ticket_from_c = 0
    call pass_status(self, stat, errmsg, c_ask(self%handle, ticket_from_c, inputs, length(inputs)))
    ticket = ticket_from_c
  end subroutine

  subroutine tell(self, ticket, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    real(c_double), intent(in) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_tell(self%handle, int(ticket, c_int32_t), responses, &
      length(responses)))
  end subroutine

  subroutine tell_failure(self, ticket, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_tell_failure(self%handle, int(ticket, c_int32_t)))
  end subroutine

  subroutine add_sample(self, inputs, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: inputs(:)
    real(c_double), intent(in) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_sample(self%handle, inputs, length(inputs), &
      responses, length(responses)))
  end subroutine

  subroutine get_optimum(self, design, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(inout) :: design(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_optimum(self%handle, design, length(design)))
  end subroutine

  subroutine get_robust_values(self, values, errors, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(inout) :: values(:)
    real(c_double), intent(inout) :: errors(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_robust_values(self%handle, values, errors, &
      min(length(values), length(errors))))
  end subroutine

  subroutine get_worst_case(self, response, inputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    real(c_double), intent(inout) :: inputs(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_worst_case(self%handle, cstr(response), inputs, &
      length(inputs)))
  end subroutine

  subroutine assess(self, design, values, errors, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    real(c_double), intent(inout) :: values(:)
    real(c_double), intent(inout) :: errors(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_assess(self%handle, design, length(design), values, &
      errors, min(length(values), length(errors))))
  end subroutine

  subroutine predict(self, inputs, values, errors, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: inputs(:)
    real(c_double), intent(inout) :: values(:)
    real(c_double), intent(inout) :: errors(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_predict(self%handle, inputs, length(inputs), values, &
      errors, min(length(values), length(errors))))
  end subroutine

  subroutine open_journal(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_open_journal(self%handle, cstr(path)))
  end subroutine

  subroutine load(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_load(self%handle, cstr(path)))
  end subroutine

  subroutine import_csv(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_import_csv(self%handle, cstr(path)))
  end subroutine

  subroutine export_csv(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_export_csv(self%handle, cstr(path)))
  end subroutine

  subroutine set_normal(self, name, mean, sd, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: mean
    real(c_double), intent(in) :: sd
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_normal(self%handle, cstr(name), mean, sd))
  end subroutine

  subroutine set_measure(self, response, measure, level, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    character(*), intent(in) :: measure
    real(c_double), intent(in) :: level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_measure(self%handle, cstr(response), cstr(measure), &
      level))
  end subroutine

  subroutine set_simulation_error(self, response, absolute, relative, shape, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    real(c_double), intent(in) :: absolute
    real(c_double), intent(in) :: relative
    character(*), intent(in) :: shape
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_simulation_error(self%handle, cstr(response), &
      absolute, relative, cstr(shape)))
  end subroutine

  subroutine add_peak_objective(self, name, count, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: count
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_peak_objective(self%handle, cstr(name), int(count, &
      c_int32_t)))
  end subroutine

  subroutine add_random(self, name, family, mean, sd, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: family
    real(c_double), intent(in) :: mean
    real(c_double), intent(in) :: sd
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_random(self%handle, cstr(name), cstr(family), mean, &
      sd))
  end subroutine

  subroutine set_scatter(self, design, family, sd, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: design
    character(*), intent(in) :: family
    real(c_double), intent(in) :: sd
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_scatter(self%handle, cstr(design), cstr(family), &
      sd))
  end subroutine

  subroutine set_relative_scatter(self, design, family, share, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: design
    character(*), intent(in) :: family
    real(c_double), intent(in) :: share
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_relative_scatter(self%handle, cstr(design), &
      cstr(family), share))
  end subroutine

  subroutine set_correlation(self, first, second, rho, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: first
    character(*), intent(in) :: second
    real(c_double), intent(in) :: rho
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_correlation(self%handle, cstr(first), cstr(second), &
      rho))
  end subroutine

  subroutine set_observations(self, names, rows, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: names
    real(c_double), intent(in) :: rows(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_observations(self%handle, cstr(names), rows, &
      length(rows)))
  end subroutine

  subroutine set_interval(self, name, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_interval(self%handle, cstr(name)))
  end subroutine

  subroutine set_required_yield(self, share, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: share
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_required_yield(self%handle, share))
  end subroutine

  subroutine add_yield_objective(self, name, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_yield_objective(self%handle, cstr(name)))
  end subroutine

  subroutine get_failure_probability(self, design, constraint, probability, lowest, highest, stat, &
    errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    character(*), intent(in) :: constraint
    real(c_double), intent(out) :: probability
    real(c_double), intent(out) :: lowest
    real(c_double), intent(out) :: highest
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    probability = 0
    lowest = 0
    highest = 0
    call pass_status(self, stat, errmsg, c_get_failure_probability(self%handle, design, &
      length(design), cstr(constraint), probability, lowest, highest))
  end subroutine

  subroutine get_reliability(self, design, constraint, inputs, shares, beta, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    character(*), intent(in) :: constraint
    real(c_double), intent(inout) :: inputs(:)
    real(c_double), intent(inout) :: shares(:)
    real(c_double), intent(out) :: beta
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    beta = 0
    call pass_status(self, stat, errmsg, c_get_reliability(self%handle, design, length(design), &
      cstr(constraint), inputs, length(inputs), shares, length(shares), beta))
  end subroutine

  subroutine add_output(self, name, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_output(self%handle, cstr(name)))
  end subroutine

  subroutine set_formula(self, response, expression, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    character(*), intent(in) :: expression
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_formula(self%handle, cstr(response), &
      cstr(expression)))
  end subroutine

  subroutine add_design_constraint(self, name, expression, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: expression
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_design_constraint(self%handle, cstr(name), &
      cstr(expression), lower, upper))
  end subroutine

  subroutine set_step(self, variable, step, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: variable
    real(c_double), intent(in) :: step
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_step(self%handle, cstr(variable), step))
  end subroutine

  subroutine set_values(self, variable, values, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: variable
    real(c_double), intent(in) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_values(self%handle, cstr(variable), values, &
      length(values)))
  end subroutine

  subroutine add_design_choice(self, name, labels, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: labels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_design_choice(self%handle, cstr(name), &
      cstr(labels)))
  end subroutine

  subroutine add_environment_choice(self, name, labels, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: labels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_environment_choice(self%handle, cstr(name), &
      cstr(labels)))
  end subroutine

  subroutine set_relative_tolerance(self, design, below, above, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: design
    real(c_double), intent(in) :: below
    real(c_double), intent(in) :: above
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_relative_tolerance(self%handle, cstr(design), &
      below, above))
  end subroutine

  subroutine add_component(self, name, n_inputs, n_outputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: n_inputs
    integer, intent(in) :: n_outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_component(self%handle, cstr(name), int(n_inputs, &
      c_int32_t), int(n_outputs, c_int32_t)))
  end subroutine

  subroutine add_instance(self, component, input_names, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    character(*), intent(in) :: input_names
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_instance(self%handle, cstr(component), &
      cstr(input_names)))
  end subroutine

  subroutine set_component_outputs(self, component, names, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    character(*), intent(in) :: names
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_component_outputs(self%handle, cstr(component), &
      cstr(names)))
  end subroutine

  subroutine set_component_cost(self, component, cost, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    real(c_double), intent(in) :: cost
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_component_cost(self%handle, cstr(component), cost))
  end subroutine

  function ticket_component(self, ticket) result(words)
    class(egro_problem), intent(in) :: self
    integer, intent(in) :: ticket
    character(:), allocatable :: words
    call copy_text(c_ticket_component(self%handle, int(ticket, c_int32_t)), words)
  end function

  subroutine get_component_inputs(self, ticket, inputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    real(c_double), intent(inout) :: inputs(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_component_inputs(self%handle, int(ticket, &
      c_int32_t), inputs, length(inputs)))
  end subroutine

  subroutine add_component_sample(self, component, inputs, outputs, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    real(c_double), intent(in) :: inputs(:)
    real(c_double), intent(in) :: outputs(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_component_sample(self%handle, cstr(component), &
      inputs, length(inputs), outputs, length(outputs)))
  end subroutine

  subroutine import_component_csv(self, component, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_import_component_csv(self%handle, cstr(component), &
      cstr(path)))
  end subroutine

  subroutine export_component_csv(self, component, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: component
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_export_component_csv(self%handle, cstr(component), &
      cstr(path)))
  end subroutine

  subroutine set_start(self, design, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_start(self%handle, design, length(design)))
  end subroutine

  function status_line(self) result(words)
    class(egro_problem), intent(in) :: self
    character(:), allocatable :: words
    call copy_text(c_status_line(self%handle), words)
  end function

  function progress_line(self) result(words)
    class(egro_problem), intent(in) :: self
    character(:), allocatable :: words
    call copy_text(c_progress_line(self%handle), words)
  end function

  function summary(self) result(words)
    class(egro_problem), intent(in) :: self
    character(:), allocatable :: words
    call copy_text(c_summary(self%handle), words)
  end function

  subroutine write_report(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_write_report(self%handle, cstr(path)))
  end subroutine

  subroutine set_live_report(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_live_report(self%handle, cstr(path)))
  end subroutine

  subroutine check(self, design, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_check(self%handle, design, length(design)))
  end subroutine

  subroutine get_verdict(self, design, feasible, checked, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    integer, intent(out) :: feasible
    integer, intent(out) :: checked
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: feasible_from_c
    integer(c_int32_t) :: checked_from_c
    feasible_from_c = 0
    checked_from_c = 0
    call pass_status(self, stat, errmsg, c_get_verdict(self%handle, design, length(design), &
      feasible_from_c, checked_from_c))
    feasible = feasible_from_c
    checked = checked_from_c
  end subroutine

  subroutine get_standing(self, design, standing, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    integer, intent(out) :: standing
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: standing_from_c
    standing_from_c = 0
    call pass_status(self, stat, errmsg, c_get_standing(self%handle, design, length(design), &
      standing_from_c))
    standing = standing_from_c
  end subroutine

  subroutine get_ranges(self, design, lowest, highest, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    real(c_double), intent(inout) :: lowest(:)
    real(c_double), intent(inout) :: highest(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_ranges(self%handle, design, length(design), lowest, &
      highest, min(length(lowest), length(highest))))
  end subroutine

  subroutine set_noise(self, response, sd, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    real(c_double), intent(in) :: sd
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_noise(self%handle, cstr(response), sd))
  end subroutine

  subroutine set_bounds(self, variable, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: variable
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_bounds(self%handle, cstr(variable), lower, upper))
  end subroutine

  subroutine set_limits(self, constraint, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: constraint
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_limits(self%handle, cstr(constraint), lower, upper))
  end subroutine

  subroutine cancel(self, ticket, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_cancel(self%handle, int(ticket, c_int32_t)))
  end subroutine

  subroutine requeue(self, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_requeue(self%handle))
  end subroutine

  subroutine tell_at(self, ticket, inputs, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    real(c_double), intent(in) :: inputs(:)
    real(c_double), intent(in) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_tell_at(self%handle, int(ticket, c_int32_t), inputs, &
      length(inputs), responses, length(responses)))
  end subroutine

  subroutine tell_partial(self, ticket, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    real(c_double), intent(in) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_tell_partial(self%handle, int(ticket, c_int32_t), &
      responses, length(responses)))
  end subroutine

  subroutine get_sample(self, number, inputs, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: number
    real(c_double), intent(inout) :: inputs(:)
    real(c_double), intent(inout) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_sample(self%handle, int(number, c_int32_t), inputs, &
      length(inputs), responses, length(responses)))
  end subroutine

  function sample_component(self, number) result(words)
    class(egro_problem), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable :: words
    call copy_text(c_sample_component(self%handle, int(number, c_int32_t)), words)
  end function

  subroutine withdraw(self, number, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: number
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_withdraw(self%handle, int(number, c_int32_t)))
  end subroutine

  subroutine set_coarse_cost(self, share, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: share
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_coarse_cost(self%handle, share))
  end subroutine

  subroutine get_ticket_coarse(self, ticket, coarse, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: ticket
    integer, intent(out) :: coarse
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: coarse_from_c
    coarse_from_c = 0
    call pass_status(self, stat, errmsg, c_get_ticket_coarse(self%handle, int(ticket, c_int32_t), &
      coarse_from_c))
    coarse = coarse_from_c
  end subroutine

  subroutine set_tradeoff(self, constraint, from, to, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: constraint
    real(c_double), intent(in) :: from
    real(c_double), intent(in) :: to
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_tradeoff(self%handle, cstr(constraint), from, to))
  end subroutine

  subroutine get_tradeoff(self, limit, design, value, error, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: limit
    real(c_double), intent(inout) :: design(:)
    real(c_double), intent(out) :: value
    real(c_double), intent(out) :: error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    value = 0
    error = 0
    call pass_status(self, stat, errmsg, c_get_tradeoff(self%handle, limit, design, &
      length(design), value, error))
  end subroutine

  subroutine export_tradeoff_csv(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_export_tradeoff_csv(self%handle, cstr(path)))
  end subroutine

  subroutine add_auxiliary(self, name, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_auxiliary(self%handle, cstr(name), lower, upper))
  end subroutine

  subroutine set_tolerance_formula(self, design, expression, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: design
    character(*), intent(in) :: expression
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_tolerance_formula(self%handle, cstr(design), &
      cstr(expression)))
  end subroutine

  subroutine add_tuning(self, name, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: lower
    real(c_double), intent(in) :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_tuning(self%handle, cstr(name), lower, upper))
  end subroutine

  subroutine set_observed(self, tuning, names, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: tuning
    character(*), intent(in) :: names
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_observed(self%handle, cstr(tuning), cstr(names)))
  end subroutine

  subroutine tune(self, design, measured, settings, keeps_limits, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    real(c_double), intent(in) :: measured(:)
    real(c_double), intent(inout) :: settings(:)
    integer, intent(out) :: keeps_limits
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: keeps_limits_from_c
    keeps_limits_from_c = 0
    call pass_status(self, stat, errmsg, c_tune(self%handle, design, length(design), measured, &
      length(measured), settings, length(settings), keeps_limits_from_c))
    keeps_limits = keeps_limits_from_c
  end subroutine

  subroutine add_output_array(self, name, count, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: count
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_add_output_array(self%handle, cstr(name), int(count, &
      c_int32_t)))
  end subroutine

  subroutine set_member_limits(self, array, lower, upper, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: array
    real(c_double), intent(in) :: lower(:)
    real(c_double), intent(in) :: upper(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_member_limits(self%handle, cstr(array), lower, &
      length(lower), upper, length(upper)))
  end subroutine

  subroutine set_member_labels(self, array, labels, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: array
    character(*), intent(in) :: labels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_member_labels(self%handle, cstr(array), &
      cstr(labels)))
  end subroutine

  subroutine set_earlier_value(self, variable, value, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: variable
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_earlier_value(self%handle, cstr(variable), value))
  end subroutine

  subroutine set_objective(self, response, sense, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: response
    integer, intent(in) :: sense
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_objective(self%handle, cstr(response), int(sense, &
      c_int32_t)))
  end subroutine

  subroutine remove_response(self, name, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_remove_response(self%handle, cstr(name)))
  end subroutine

  subroutine complete_sample(self, number, responses, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    integer, intent(in) :: number
    real(c_double), intent(in) :: responses(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_complete_sample(self%handle, int(number, c_int32_t), &
      responses, length(responses)))
  end subroutine

  subroutine set_unit(self, name, text, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_set_unit(self%handle, cstr(name), cstr(text)))
  end subroutine

  subroutine get_sensitivities(self, design, response, first_order, total, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: design(:)
    character(*), intent(in) :: response
    real(c_double), intent(inout) :: first_order(:)
    real(c_double), intent(inout) :: total(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_get_sensitivities(self%handle, design, length(design), &
      cstr(response), first_order, total, min(length(first_order), length(total))))
  end subroutine

  subroutine predict_many(self, points, values, errors, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    real(c_double), intent(in) :: points(:)
    real(c_double), intent(inout) :: values(:)
    real(c_double), intent(inout) :: errors(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_predict_many(self%handle, points, length(points), &
      values, errors, min(length(values), length(errors))))
  end subroutine

  function plots(self) result(words)
    class(egro_problem), intent(in) :: self
    character(:), allocatable :: words
    call copy_text(c_plots(self%handle), words)
  end function

  subroutine export_journal(self, path, stat, errmsg)
    class(egro_problem), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call pass_status(self, stat, errmsg, c_export_journal(self%handle, cstr(path)))
  end subroutine

end module
