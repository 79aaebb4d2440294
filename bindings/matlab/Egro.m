classdef Egro < handle
    %EGRO The design that is best in the worst case, in few runs of a costly simulator.
    %
    %   p = Egro();
    %   p.addDesign('size', 0.5, 2);
    %   p.setTolerance('size', 0.1, 0.1);
    %   p.addEnvironment('load', 1, 2);
    %   p.addObjective('cost');
    %   p.addConstraint('stress', -Inf, 2);
    %   result = p.optimize(@(x) [exp(x(1)), x(2) / x(1)]);
    %
    %   A simulator takes a row of inputs: the design variables as built, then the environment
    %   variables. It returns the objective, the constraints and any other outputs, leaving out those
    %   with a formula. Both are in the order declared.
    %
    %   A refused call raises egro:argument, egro:state, egro:file, egro:limit or egro:internal,
    %   and the problem can still be used. egro:library means that libegro was not found.
    %
    %   See also EGRO_EXAMPLE, EGRO_SELFTEST.

    properties
        % OPTIMIZE calls progress(line, calls) after each simulation, and stops if it returns false.
        % The default prints every tenth line, and the summary at the end. [] is silent.
        Progress = @(line, calls) Egro.printProgress(line, calls)
    end

    properties (Access = private)
        Handle = []
        % The tickets that ASK gave to the caller, which OPTIMIZE leaves alone.
        Held = []
    end

    methods
        function obj = Egro()
            Egro.loadOnce();
            obj.Handle = calllib('libegro', 'egro_create');
        end

        function delete(obj)
            if ~isempty(obj.Handle)
                calllib('libegro', 'egro_free', obj.Handle);
                obj.Handle = [];
            end
        end

        function addDesign(obj, name, lower, upper)
            %ADDDESIGN Add a variable to choose. The bounds limit its nominal value.
            obj.call('egro_add_design', name, lower, upper);
        end

        function addEnvironment(obj, name, lower, upper)
            %ADDENVIRONMENT Add a condition that may take any value between its bounds.
            obj.call('egro_add_environment', name, lower, upper);
        end

        function setTolerance(obj, design, below, above)
            %SETTOLERANCE Let a design variable x be built anywhere in [x - below, x + above].
            obj.call('egro_set_tolerance', design, below, above);
        end

        function addError(obj, name, shift)
            %ADDERROR Add an error z in [-1, 1]: the design is built as x + z * shift.
            obj.call('egro_add_error', name, shift, numel(shift));
        end

        function addRelativeError(obj, name, shift)
            %ADDRELATIVEERROR Add an error z in [-1, 1]: the design is built as x .* (1 + z * shift).
            obj.call('egro_add_relative_error', name, shift, numel(shift));
        end

        function addBall(obj, names)
            %ADDBALL Confine uncertain quantities to the unit ball: 'a,b' or {'a', 'b'}.
            obj.call('egro_add_ball', Egro.list(names));
        end

        function addObjective(obj, name, sense)
            %ADDOBJECTIVE Add the response to 'minimize' (the default) or 'maximize'.
            if nargin < 3
                sense = 'minimize';
            end
            obj.call('egro_add_objective', name, Egro.senseCode(sense));
        end

        function addConstraint(obj, name, lower, upper)
            %ADDCONSTRAINT Add a response that must stay within limits. An infinite one is absent.
            obj.call('egro_add_constraint', name, lower, upper);
        end

        function addLinearConstraint(obj, name, coefficients, lower, upper)
            %ADDLINEARCONSTRAINT Limit a weighted sum of the nominal design.
            obj.call('egro_add_linear_constraint', name, coefficients, numel(coefficients), ...
                lower, upper);
        end

        function setInt(obj, key, value)
            %SETINT Set budget, seed, threads, initial_samples or gradients.
            obj.call('egro_set_int', key, Egro.whole(value));
        end

        function setReal(obj, key, value)
            %SETREAL Set kappa or stop_tolerance.
            obj.call('egro_set_real', key, value);
        end

        function setString(obj, key, value)
            %SETSTRING Set method or surrogate, or the title or the notes of the report.
            obj.call('egro_set_string', key, value);
        end

        function value = getInt(obj, key)
            %GETINT Read an integer option, or a count such as calls, failures or feasible.
            [~, value] = obj.call('egro_get_int', key, 0);
            value = double(value);
        end

        function value = getReal(obj, key)
            %GETREAL Read a real option.
            [~, value] = obj.call('egro_get_real', key, 0);
        end

        function list = names(obj, key)
            %NAMES A cell array of the names of the 'designs', 'inputs', 'outputs' or 'responses'.
            list = regexp(char(calllib('libegro', 'egro_names', obj.Handle, char(key))), '[^,]+', 'match');
        end

        function result = optimize(obj, simulator, coarseSimulator)
            %OPTIMIZE Run simulator(inputs) until nothing is left, and return the RESULT.
            %   Return [] or NaN for a point that fails. After an error in the simulator, or
            %   Ctrl-C, call OPTIMIZE again: it carries on with the same point. With components,
            %   the simulator is called as simulator(inputs, componentName). After
            %   setInt('gradients', 1), it returns the Jacobian of TELLGRADIENT too. After
            %   SETCOARSECOST, give the coarse model as a second simulator.
            if (nargin > 2) ~= (obj.getReal('coarse_cost') > 0)
                error('egro:state', 'a coarse model needs both setCoarseCost and a second simulator');
            end

            % The library knows what an error or Ctrl-C left open, wherever it struck.
            obj.call('egro_requeue');
            while true
                [ticket, inputs, component] = obj.nextRequest();
                if isempty(ticket)
                    break
                elseif any(obj.Held == ticket)
                    continue
                end
                if nargin > 2 && obj.ticketCoarse(ticket)
                    obj.simulate(coarseSimulator, ticket, inputs, component);
                else
                    obj.simulate(simulator, ticket, inputs, component);
                end
                progress = obj.Progress;
                if ~isempty(progress) && ~progress(obj.progressLine(), obj.getInt('calls'))
                    break
                end
            end
            if ~isempty(obj.Progress) && ~isempty(strfind(func2str(obj.Progress), 'printProgress'))
                fprintf('%s', obj.summary());
            end
            result = obj.result();
        end

        function [ticket, inputs, component] = ask(obj)
            %ASK The next simulation. Both are empty if the study is over, which STOPREASON
            %   then says, or is waiting for an open ticket. With components, the inputs are
            %   those of the one that is named.
            [ticket, inputs, component] = obj.nextRequest();
            obj.Held = [obj.Held, ticket];
        end

        function tell(obj, ticket, responses)
            %TELL Answer a request.
            obj.call('egro_tell', Egro.whole(ticket), responses, numel(responses));
        end

        function tellFailure(obj, ticket)
            %TELLFAILURE Answer a request whose simulation failed.
            obj.call('egro_tell_failure', Egro.whole(ticket));
        end

        function addSample(obj, inputs, responses)
            %ADDSAMPLE Add a simulation that was run before. It costs no budget.
            obj.call('egro_add_sample', inputs, numel(inputs), responses, numel(responses));
        end

        function answer = result(obj)
            %RESULT The best answer so far: design, values, errors, feasible, checked, calls, stopReason.
            answer.design = obj.optimum();
            [answer.values, answer.errors] = obj.robustValues();
            answer.feasible = obj.getInt('feasible') == 1;
            answer.checked = obj.getInt('checked');
            answer.calls = obj.getInt('calls');
            answer.stopReason = obj.stopReason();
        end

        function design = optimum(obj)
            %OPTIMUM The best nominal design that is shown feasible, or else the closest.
            count = obj.getInt('designs');
            design = obj.call('egro_get_optimum', zeros(1, count), count);
        end

        function [values, errors] = robustValues(obj)
            %ROBUSTVALUES Each response of the optimum at its worst, and the standard errors.
            room = obj.roomForEstimates();
            [values, errors] = obj.call('egro_get_robust_values', room{:});
        end

        function inputs = worstCase(obj, response)
            %WORSTCASE The inputs at which a response of the optimum is at its worst.
            count = obj.getInt('inputs');
            [~, inputs] = obj.call('egro_get_worst_case', response, zeros(1, count), count);
        end

        function [values, errors] = assess(obj, design)
            %ASSESS As ROBUSTVALUES, for any nominal design.
            room = obj.roomForEstimates();
            [~, values, errors] = obj.call('egro_assess', design, numel(design), room{:});
        end

        function [values, errors] = predict(obj, inputs)
            %PREDICT What the simulator is expected to return, and the standard errors.
            room = obj.roomForEstimates();
            [~, values, errors] = obj.call('egro_predict', inputs, numel(inputs), room{:});
        end

        function openJournal(obj, path)
            %OPENJOURNAL Create a journal, or resume from it. Call it after the definition.
            obj.call('egro_open_journal', path);
        end

        function importCsv(obj, path)
            %IMPORTCSV Add the rows of a table as samples, finding its columns by name.
            obj.call('egro_import_csv', path);
        end

        function exportCsv(obj, path)
            %EXPORTCSV Write every sample as a table.
            obj.call('egro_export_csv', path);
        end

        function setNormal(obj, name, average, sd)
            %SETNORMAL Give an uncertain quantity a normal distribution, cut at its range.
            obj.call('egro_set_normal', name, average, sd);
        end

        function setMeasure(obj, response, measure, level)
            %SETMEASURE Judge a response by 'worst', 'mean', 'mean_sd', 'quantile', 'cvar' or 'nominal'.
            %   A constraint may have a 'reliability', whose level is the index.
            if nargin < 4
                level = NaN;
            end
            obj.call('egro_set_measure', response, measure, level);
        end

        function setSimulationError(obj, response, absolute, relative, shape)
            %SETSIMULATIONERROR Allow for wrong simulated values, in a 'box' or a 'ball'.
            obj.call('egro_set_simulation_error', response, absolute, relative, shape);
        end

        function setStep(obj, variable, step)
            %SETSTEP Let a variable take only its lower bound and whole steps above it.
            obj.call('egro_set_step', variable, step);
        end

        function setValues(obj, variable, values)
            %SETVALUES Let a variable take only the members of a catalogue within its bounds.
            obj.call('egro_set_values', variable, values, numel(values));
        end

        function addDesignChoice(obj, name, labels)
            %ADDDESIGNCHOICE Add a choice among 'a,b' or {'a', 'b'}. Its value is the label's position.
            obj.call('egro_add_design_choice', name, Egro.list(labels));
        end

        function addEnvironmentChoice(obj, name, labels)
            %ADDENVIRONMENTCHOICE Add a condition that may be any of the labels, such as load cases.
            obj.call('egro_add_environment_choice', name, Egro.list(labels));
        end

        function setRelativeTolerance(obj, design, below, above)
            %SETRELATIVETOLERANCE As setTolerance, in shares of the nominal value: 0.05 is 5%.
            obj.call('egro_set_relative_tolerance', design, below, above);
        end

        function setScale(obj, variable, scale)
            %SETSCALE Model a variable or a response as 'linear' or 'log'; 'auto' finds out.
            obj.call('egro_set_scale', variable, scale);
        end

        function setDependence(obj, response, inputs)
            %SETDEPENDENCE Say that a response depends only on some variables: 'a,b' or {'a', 'b'}.
            obj.call('egro_set_dependence', response, Egro.list(inputs));
        end

        function addConstraintArray(obj, name, count, lower, upper)
            %ADDCONSTRAINTARRAY Add count responses that must all stay within the limits.
            obj.call('egro_add_constraint_array', name, Egro.whole(count), lower, upper);
        end

        function addOutput(obj, name)
            %ADDOUTPUT Add a value that the simulator returns for formulas to use.
            obj.call('egro_add_output', name);
        end

        function setFormula(obj, response, expression)
            %SETFORMULA Compute a response from inputs and outputs. The simulator leaves it out.
            obj.call('egro_set_formula', response, expression);
        end

        function addDesignConstraint(obj, name, expression, lower, upper)
            %ADDDESIGNCONSTRAINT Limit an expression in the nominal design, at no cost in calls.
            obj.call('egro_add_design_constraint', name, expression, lower, upper);
        end

        function addPeakObjective(obj, name, count)
            %ADDPEAKOBJECTIVE Add count responses, of which the largest is minimised.
            obj.call('egro_add_peak_objective', name, Egro.whole(count));
        end

        function [share, standardError] = getYield(obj, design)
            %GETYIELD The share of designs built to this one that meet every constraint.
            [~, share, standardError] = obj.call('egro_get_yield', design, numel(design), 0, 0);
        end

        function addRandom(obj, name, family, average, sd)
            %ADDRANDOM Add a condition without bounds, by its mean and standard deviation.
            %   The family is 'normal', 'lognormal', 'gumbel', 'weibull', 'gamma' or 'uniform'.
            obj.call('egro_add_random', name, family, average, sd);
        end

        function setScatter(obj, design, family, sd)
            %SETSCATTER Let a design variable be built with a distribution about its nominal value.
            obj.call('egro_set_scatter', design, family, sd);
        end

        function setRelativeScatter(obj, design, family, share)
            %SETRELATIVESCATTER The same with a share of the nominal value: 0.05 is 5%.
            obj.call('egro_set_relative_scatter', design, family, share);
        end

        function setCorrelation(obj, first, second, rho)
            %SETCORRELATION Correlate the normal scores of two uncertain quantities.
            obj.call('egro_set_correlation', first, second, rho);
        end

        function setObservations(obj, names, rows)
            %SETOBSERVATIONS Make measured scenarios the distribution of 'a,b' or {'a', 'b'}.
            %   ROWS has a row for each scenario and a column for each name. Repeats count.
            names = Egro.list(names);
            width = numel(strfind(names, ',')) + 1;
            if size(rows, 2) ~= width && ~(width == 1 && isvector(rows))
                error('egro:argument', 'observations: give a matrix of %d columns, one for each name', width);
            end
            obj.call('egro_set_observations', names, reshape(rows.', 1, []), numel(rows));
        end

        function setInterval(obj, name)
            %SETINTERVAL Take a quantity at its worst for each built unit, instead of drawing it.
            obj.call('egro_set_interval', name);
        end

        function setRequiredYield(obj, share)
            %SETREQUIREDYIELD Require a share of units to keep all constraints with no measure of their own.
            obj.call('egro_set_required_yield', share);
        end

        function addYieldObjective(obj, name)
            %ADDYIELDOBJECTIVE Maximise that share. The simulator leaves it out.
            obj.call('egro_add_yield_objective', name);
        end

        function [probability, lowest, highest] = failureProbability(obj, design, constraint)
            %FAILUREPROBABILITY How often a design breaks a constraint, or any, with a 95% interval.
            if nargin < 3
                constraint = '';
            end
            [~, ~, probability, lowest, highest] = obj.call('egro_get_failure_probability', ...
                design, numel(design), constraint, 0, 0, 0);
        end

        function [index, inputs, shares] = reliability(obj, design, constraint)
            %RELIABILITY The reliability index, the inputs of the likeliest failure, and the shares of the risk.
            %   The shares are in the order of NAMES('uncertain').
            if nargin < 3
                constraint = '';
            end
            count = obj.getInt('inputs');
            uncertain = obj.getInt('uncertain');
            [~, ~, inputs, shares, index] = obj.call('egro_get_reliability', design, numel(design), ...
                constraint, zeros(1, count), count, zeros(1, uncertain), uncertain, 0);
        end

        function addAuxiliary(obj, name, lower, upper)
            %ADDAUXILIARY Add a design variable that only formulas see. The simulator is not given it.
            obj.call('egro_add_auxiliary', name, lower, upper);
        end

        function setToleranceFormula(obj, design, expression)
            %SETTOLERANCEFORMULA Make a tolerance, or the standard deviation of a scatter, a formula.
            obj.call('egro_set_tolerance_formula', design, expression);
        end

        function addTuning(obj, name, lower, upper)
            %ADDTUNING Add an input that is set for each built unit, and is no part of a design.
            obj.call('egro_add_tuning', name, lower, upper);
        end

        function setObserved(obj, tuning, names)
            %SETOBSERVED Name what is known when a tuning is set, as 'a,b' or {'a', 'b'}.
            %   By default that is every error, and no condition.
            obj.call('egro_set_observed', tuning, Egro.list(names));
        end

        function [settings, keepsLimits] = tune(obj, design, measured)
            %TUNE The settings for a unit, and whether it is then expected to keep its limits.
            %   MEASURED is in the order of NAMES('observed'), with NaN for what is not yet known.
            count = obj.getInt('tunings');
            [~, ~, settings, keepsLimits] = obj.call('egro_tune', design, numel(design), ...
                measured, numel(measured), zeros(1, count), count, 0);
            keepsLimits = keepsLimits == 1;
        end

        function check(obj, design)
            %CHECK Make the next requests check this design, such as a rounded optimum.
            obj.call('egro_check', design, numel(design));
        end

        function [feasible, checked] = verdict(obj, design)
            %VERDICT Whether a design is shown feasible, and by how many of its own simulations.
            [~, feasible, checked] = obj.call('egro_get_verdict', design, numel(design), 0, 0);
            feasible = feasible == 1;
            checked = double(checked);
        end

        function word = standing(obj, design)
            %STANDING 'breaks_limit', 'not_known', 'predicted' or 'checked', for any design.
            [~, number] = obj.call('egro_get_standing', design, numel(design), 0);
            words = {'breaks_limit', 'not_known', 'predicted', 'checked'};
            word = words{number + 1};
        end

        function [lowest, highest] = ranges(obj, design)
            %RANGES The lowest and the highest value of each response over a design's scenarios.
            room = obj.roomForEstimates();
            [~, lowest, highest] = obj.call('egro_get_ranges', design, numel(design), room{:});
        end

        function setNoise(obj, response, sd)
            %SETNOISE Declare the standard deviation of a response between repeated runs.
            obj.call('egro_set_noise', response, sd);
        end

        function addComponent(obj, name, inputCount, outputCount)
            %ADDCOMPONENT Add a separate simulator. The budget then counts calls of each.
            obj.call('egro_add_component', name, Egro.whole(inputCount), Egro.whole(outputCount));
        end

        function addInstance(obj, component, inputs)
            %ADDINSTANCE Name the variables that a component takes.
            obj.call('egro_add_instance', component, Egro.list(inputs));
        end

        function setComponentOutputs(obj, component, names)
            %SETCOMPONENTOUTPUTS Name the responses that a component gives.
            obj.call('egro_set_component_outputs', component, Egro.list(names));
        end

        function setComponentCost(obj, component, cost)
            %SETCOMPONENTCOST Set what a simulation of it costs beside the others.
            obj.call('egro_set_component_cost', component, cost);
        end

        function addComponentSample(obj, component, inputs, outputs)
            %ADDCOMPONENTSAMPLE Add a simulation of a component that was run before.
            obj.call('egro_add_component_sample', component, inputs, numel(inputs), ...
                outputs, numel(outputs));
        end

        function importComponentCsv(obj, component, path)
            %IMPORTCOMPONENTCSV As IMPORTCSV, for a component.
            obj.call('egro_import_component_csv', component, path);
        end

        function exportComponentCsv(obj, component, path)
            %EXPORTCOMPONENTCSV As EXPORTCSV, for a component.
            obj.call('egro_export_component_csv', component, path);
        end

        function setStart(obj, design)
            %SETSTART Name the nominal design to begin with.
            obj.call('egro_set_start', design, numel(design));
        end

        function tellGradient(obj, ticket, responses, jacobian)
            %TELLGRADIENT Answer a request; jacobian(r, i) is the slope of response r in input i.
            if size(jacobian, 1) ~= numel(responses) && ~isscalar(responses)
                error('egro:argument', 'the Jacobian must have a row for each response');
            end
            obj.call('egro_tell_gradient', Egro.whole(ticket), responses, numel(responses), ...
                jacobian.', numel(jacobian));
        end

        function setCoarseCost(obj, share)
            %SETCOARSECOST Declare a coarse model, of which a call costs this share of the simulator's.
            obj.call('egro_set_coarse_cost', share);
        end

        function coarse = ticketCoarse(obj, ticket)
            %TICKETCOARSE Whether an open ticket is for the coarse model.
            coarse = obj.call('egro_get_ticket_coarse', Egro.whole(ticket), 0) == 1;
        end

        function setTradeoff(obj, constraint, from, to)
            %SETTRADEOFF Find the optimum for every limit of a constraint in a range.
            obj.call('egro_set_tradeoff', constraint, from, to);
        end

        function [design, value, standardError] = tradeoff(obj, limit)
            %TRADEOFF The best design that is shown feasible at a limit, and its objective.
            count = obj.getInt('designs');
            [design, value, standardError] = obj.call('egro_get_tradeoff', limit, ...
                zeros(1, count), count, 0, 0);
        end

        function exportTradeoffCsv(obj, path)
            %EXPORTTRADEOFFCSV Write the trade-off as a table.
            obj.call('egro_export_tradeoff_csv', path);
        end

        function line = statusLine(obj)
            %STATUSLINE Calls used, the best value and its error, feasibility, failures, time left.
            line = calllib('libegro', 'egro_status_line', obj.Handle);
        end

        function text = summary(obj)
            %SUMMARY A few lines on the best design and its responses.
            text = calllib('libegro', 'egro_summary', obj.Handle);
        end

        function writeReport(obj, path)
            %WRITEREPORT Write one HTML file on the answer and why to trust it.
            obj.call('egro_write_report', path);
        end

        function setUnit(obj, name, text)
            %SETUNIT Name the unit of a variable or a response. It is shown, and converts nothing.
            obj.call('egro_set_unit', name, text);
        end

        function [firstOrder, total] = sensitivities(obj, design, response)
            %SENSITIVITIES The Sobol indices of a response, in the order of names('uncertain').
            count = obj.getInt('uncertain');
            [~, ~, firstOrder, total] = obj.call('egro_get_sensitivities', design, numel(design), ...
                response, zeros(1, count), zeros(1, count), count);
        end

        function [values, errors] = predictMany(obj, points)
            %PREDICTMANY As PREDICT, with a row for each point.
            if size(points, 2) ~= obj.getInt('inputs')
                error('egro:argument', 'give a row for each point, with %d inputs', obj.getInt('inputs'));
            end
            room = zeros(obj.getInt('responses'), size(points, 1));
            [~, values, errors] = obj.call('egro_predict_many', points.', numel(points), ...
                room, room, numel(room));
            [values, errors] = deal(reshape(values, size(room)).', reshape(errors, size(room)).');
        end

        function text = plots(obj)
            %PLOTS The plots of the report, as text for JSONDECODE.
            text = calllib('libegro', 'egro_plots', obj.Handle);
            if isempty(text)
                error('egro:state', '%s', calllib('libegro', 'egro_last_error', obj.Handle));
            end
        end

        function exportJournal(obj, path)
            %EXPORTJOURNAL Write the problem as it stands as a new journal, for LOAD.
            obj.call('egro_export_journal', path);
        end

        function line = progressLine(obj)
            %PROGRESSLINE As STATUSLINE, but only an estimate while judging would slow the run.
            line = calllib('libegro', 'egro_progress_line', obj.Handle);
        end

        function setLiveReport(obj, path)
            %SETLIVEREPORT Write the report now, and again as simulations come in. '' stops it.
            obj.call('egro_set_live_report', path);
        end

        function setBounds(obj, variable, lower, upper)
            %SETBOUNDS Move the bounds of a variable, at any time.
            obj.call('egro_set_bounds', variable, lower, upper);
        end

        function setLimits(obj, constraint, lower, upper)
            %SETLIMITS Move the limits of a constraint, at any time.
            obj.call('egro_set_limits', constraint, lower, upper);
        end

        function addOutputArray(obj, name, count)
            %ADDOUTPUTARRAY Add simulated values that formulas take member by member.
            obj.call('egro_add_output_array', name, Egro.whole(count));
        end

        function setMemberLimits(obj, array, lower, upper)
            %SETMEMBERLIMITS Give each member of an array its own limits. An infinite one is absent.
            obj.call('egro_set_member_limits', array, lower, numel(lower), upper, numel(upper));
        end

        function setMemberLabels(obj, array, labels)
            %SETMEMBERLABELS Say where each member is, as in {'66 MHz', '67 MHz'}.
            obj.call('egro_set_member_labels', array, Egro.list(labels));
        end

        function setEarlierValue(obj, variable, value)
            %SETEARLIERVALUE Say which value a new variable had in the samples from before it.
            obj.call('egro_set_earlier_value', variable, value);
        end

        function setObjective(obj, response, sense)
            %SETOBJECTIVE Make another response the one to 'minimize' (the default) or 'maximize'.
            if nargin < 3
                sense = 'minimize';
            end
            obj.call('egro_set_objective', response, Egro.senseCode(sense));
        end

        function removeResponse(obj, name)
            %REMOVERESPONSE Drop a constraint, an array or an output, at any time.
            obj.call('egro_remove_response', name);
        end

        function completeSample(obj, number, responses)
            %COMPLETESAMPLE Give a sample the responses that were added after it. NaN leaves one out.
            obj.call('egro_complete_sample', Egro.whole(number), responses, numel(responses));
        end

        function other = copy(obj)
            %COPY A problem with the same definition, options and samples, for a what-if.
            other = Egro();
            made = calllib('libegro', 'egro_copy', obj.Handle);
            if isempty(made) || isNull(made)
                error('egro:state', '%s', calllib('libegro', 'egro_last_error', obj.Handle));
            end
            [empty, other.Handle] = deal(other.Handle, made);
            calllib('libegro', 'egro_free', empty);
            other.Progress = obj.Progress;
        end

        function load(obj, path)
            %LOAD Read a journal, with its definition, into an empty problem. It is not written.
            obj.call('egro_load', path);
        end

        function cancel(obj, ticket)
            %CANCEL Take back a request that was not run. It is no failure, and costs no budget.
            obj.call('egro_cancel', Egro.whole(ticket));
        end

        function requeue(obj)
            %REQUEUE Hand out every open ticket again.
            obj.Held = [];
            obj.call('egro_requeue');
        end

        function tellAt(obj, ticket, inputs, responses)
            %TELLAT Answer a request that ran at other inputs, such as rounded ones.
            obj.call('egro_tell_at', Egro.whole(ticket), inputs, numel(inputs), ...
                responses, numel(responses));
        end

        function tellPartial(obj, ticket, responses)
            %TELLPARTIAL Answer a request. NaN is missing, and the other responses are used.
            obj.call('egro_tell_partial', Egro.whole(ticket), responses, numel(responses));
        end

        function [inputs, responses, component] = sample(obj, number)
            %SAMPLE A recorded simulation, from 1 to getInt('recorded'); NaN where it gave nothing.
            component = calllib('libegro', 'egro_sample_component', obj.Handle, Egro.whole(number));
            of = '';
            if ~isempty(component)
                of = [':' component];
            end
            [n, m] = deal(obj.getInt(['inputs' of]), obj.getInt(['outputs' of]));
            [inputs, responses] = obj.call('egro_get_sample', number, zeros(1, n), n, zeros(1, m), m);
        end

        function withdraw(obj, number)
            %WITHDRAW Take a wrong sample out of use. The others keep their numbers.
            obj.call('egro_withdraw', Egro.whole(number));
        end

        function reason = stopReason(obj)
            %STOPREASON Why nothing more is asked for; empty while the study goes on.
            reason = calllib('libegro', 'egro_stop_reason', obj.Handle);
        end
    end

    methods (Static)
        function text = version()
            %VERSION The version of libegro.
            Egro.loadOnce();
            text = calllib('libegro', 'egro_version');
        end

        function unload()
            %UNLOAD Unload libegro. Delete every problem first.
            if libisloaded('libegro')
                unloadlibrary('libegro');
            end
        end
    end

    methods (Access = private)
        % Returns the pointer arguments after the handle, as calllib hands them back.
        function varargout = call(obj, name, varargin)
            values = cellfun(@(value) Egro.plain(value), varargin, 'UniformOutput', false);
            outputs = cell(1, nargout + 2);
            [outputs{:}] = calllib('libegro', name, obj.Handle, values{:});
            if outputs{1} < 0
                kinds = {'argument', 'state', 'stopped', 'file', 'limit', 'internal'};
                message = calllib('libegro', 'egro_last_error', obj.Handle);
                error(['egro:' kinds{-outputs{1}}], '%s', message);
            end
            varargout = outputs(3:end);
        end

        function [ticket, inputs, component] = nextRequest(obj)
            count = obj.getInt('inputs');
            [ticket, inputs] = obj.call('egro_ask', 0, zeros(1, count), count);
            ticket = double(ticket);
            if ticket == 0
                ticket = [];
                inputs = [];
                component = '';
                return
            end
            component = calllib('libegro', 'egro_ticket_component', obj.Handle, ticket);
            if ~isempty(component)
                count = obj.getInt(['inputs:' component]);
                inputs = obj.call('egro_get_component_inputs', ticket, zeros(1, count), count);
            end
        end

        function simulate(obj, simulator, ticket, inputs, component)
            jacobian = [];
            if isempty(component) && obj.getInt('gradients')
                [responses, jacobian] = simulator(inputs);
            elseif isempty(component)
                responses = simulator(inputs);
            else
                responses = simulator(inputs, component);
            end
            if isempty(responses) || (isscalar(responses) && isnan(responses))
                obj.tellFailure(ticket);
            elseif ~isempty(jacobian)
                obj.tellGradient(ticket, responses, jacobian);
            else
                obj.tell(ticket, responses);
            end
        end

        function room = roomForEstimates(obj)
            count = obj.getInt('responses');
            room = {zeros(1, count), zeros(1, count), count};
        end
    end

    methods (Static, Hidden)
        function goOn = printProgress(line, calls)
            if mod(calls, 10) == 0
                fprintf('%s\n', line);
            end
            goOn = true;
        end

        function loadOnce()
            if libisloaded('libegro')
                return
            end
            here = fileparts(mfilename('fullpath'));
            prefix = fullfile(here, '..', '..', '..');
            places = {here, fullfile(prefix, 'lib'), fullfile(prefix, 'bin')};
            if ispc()
                name = 'egro.dll';
            elseif ismac()
                name = 'libegro.dylib';
            else
                name = 'libegro.so';
            end
            for place = places
                file = fullfile(place{1}, name);
                if exist(file, 'file')
                    loadlibrary(file, fullfile(here, 'egro_matlab.h'), 'alias', 'libegro');
                    return
                end
            end
            error('egro:library', '%s is in none of %s; install it, or copy it to the first', ...
                name, strjoin(places, ', '));
        end

        function value = plain(value)
            if isa(value, 'string')
                value = char(value);
            elseif (isnumeric(value) || islogical(value)) && isreal(value)
                value = full(double(value(:).'));
            elseif ~ischar(value)
                error('egro:argument', 'an argument is complex or a %s; give real numbers or text', ...
                    class(value));
            end
        end

        function value = whole(value)
            if ~(isnumeric(value) && isscalar(value) && value == fix(value) && abs(value) < 2^31)
                error('egro:argument', 'give one whole number, smaller than 2^31');
            end
        end

        function code = senseCode(sense)
            code = mod(find(strcmpi(sense, {'maximize', 'minimize', 'maximise', 'minimise'})), 2);
            if isempty(code)
                error('egro:argument', 'the sense must be "minimize" or "maximize"');
            end
        end

        function text = list(names)
            text = strjoin(reshape(cellstr(names), 1, []), ',');
        end
    end
end
