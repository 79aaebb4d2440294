function egro_selftest()
%EGRO_SELFTEST Check that libegro works in this MATLAB. It takes a few seconds.
%
%   See also EGRO.

checkErrors();
checkOptimize();
checkRoundedDesign();
checkAskAndTell();
checkFiles();
checkMeasures();
checkChance();
checkTuning();
checkFormulas();
checkStock();
checkChanges();
checkGrowth();
checkReview();
checkComponents();
checkGradients();
checkCoarseAndTradeoff();
checkProgress();
fprintf('libegro %s passed its self-test\n', Egro.version());
Egro.unload();
assert(~libisloaded('libegro'));
end

function responses = spacer(x)
responses = [exp(x(1) / 2) + x(2) / 4, x(2) / x(1)];
end

function p = spacerProblem()
p = Egro();
p.Progress = [];
p.addDesign('size', 0.5, 2);
p.setTolerance('size', 0.05, 0.05);
p.addError('wear', 0.05);
p.addEnvironment('load', 1, 2);
p.addObjective('cost', 'minimize');
p.addConstraint('stress', -Inf, 2);
p.addLinearConstraint('fit', 1, 0.6, Inf);
p.setInt('budget', 20);
end

function expectError(action, identifier, naming)
try
    action();
catch problem
    assert(strcmp(problem.identifier, identifier), '%s', problem.message);
    assert(~isempty(strfind(problem.message, naming)), '%s', problem.message);
    return
end
error('egro:selftest', 'no error about %s', naming);
end

function checkErrors()
p = spacerProblem();
expectError(@() p.addDesign('100%s', 2, 1), 'egro:argument', '100%s');
expectError(@() p.addRelativeError('scale', [1, 2]), 'egro:argument', 'scale');
expectError(@() p.addBall({'load', 'nothing'}), 'egro:argument', 'nothing');
expectError(@() p.setString('method', 'magic'), 'egro:argument', 'magic');
expectError(@() p.setInt('budget', 2.5), 'egro:argument', 'whole');
expectError(@() p.tellFailure(5), 'egro:argument', 'ticket 5');
expectError(@() p.optimum(), 'egro:state', 'samples');
delete(p);
end

% A call of error has no value, so an anonymous function that makes one fails for another reason.
function responses = diverge(~) %#ok<STOUT>
error('host:diverged', 'no mesh');
end

function checkOptimize()
p = spacerProblem();
assert(isequal(p.names('responses'), {'cost', 'stress'}));
expectError(@() p.optimize(@diverge), 'host:diverged', 'no mesh');
expectError(@() p.optimize(@(x) [1i, 1]), 'egro:argument', 'complex');
result = p.optimize(@spacer);
assert(result.feasible && abs(result.design - 1.1) < 0.02 && ~isempty(result.stopReason));
inputs = p.worstCase('stress');
assert(norm(p.predict(inputs) - spacer(inputs)) < 0.01);
assert(norm(p.assess(result.design) - result.values) < 1e-6);
delete(p);
end

function checkRoundedDesign()
p = spacerProblem();
p.setNoise('stress', 0);
result = p.optimize(@spacer);
assert(result.checked > 0 && ~p.verdict(1));
p.setInt('budget', 26);
p.check(1.5);
p.optimize(@spacer);
[feasible, checked] = p.verdict(1.5);
assert(strcmp(p.standing(1.5), 'checked') && strcmp(p.standing(1), 'breaks_limit'));
[lowest, highest] = p.ranges(1.5);
assert(feasible && checked >= 6 && norm([lowest(2), highest(2)] - [1 / 1.6, 2 / 1.4]) < 0.01);
delete(p);
end

function checkCoarseAndTradeoff()
p = spacerProblem();
p.setCoarseCost(0.1);
p.setTradeoff('stress', 1.25, 2.5);
expectError(@() p.optimize(@spacer), 'egro:state', 'second simulator');
result = p.optimize(@spacer, @(x) 0.9 * spacer(x));
assert(abs(result.design - 1.11) < 0.01 && p.getInt('coarse_calls') > 4);
[design, value, standardError] = p.tradeoff(1.6);
assert(abs(design - 1.36) < 0.01);
assert(abs(value - exp(design / 2 + 0.05) - 0.5) < 3 * standardError + 1e-3);
file = [tempname() '.csv'];
p.exportTradeoffCsv(file);
assert(strncmp(fileread(file), '"limit of stress",size,cost', 27));
delete(file);
delete(p);
end

function checkAskAndTell()
p = spacerProblem();
p.setReal('kappa', 2);
p.addSample([1; 1], single(spacer([1, 1])));
[ticket, inputs] = p.ask();
while ~isempty(ticket)
    p.tell(ticket, spacer(inputs));
    [ticket, inputs] = p.ask();
end
assert(p.getReal('kappa') == 2 && abs(p.optimum() - 1.1) < 0.02);
delete(p);
end

function checkFiles()
journal = tempname();
table = tempname();
p = spacerProblem();
p.openJournal(journal);
result = p.optimize(@spacer);
p.exportCsv(table);
delete(p);

p = spacerProblem();
p.openJournal(journal);
assert(isequal(p.optimize(@diverge), result));
delete(p);

p = spacerProblem();
p.importCsv(table);
assert(p.getInt('samples') == result.calls);
expectError(@() p.importCsv(journal), 'egro:file', 'header');
delete(p);
delete(journal, table);
end

function checkFormulas()
p = Egro();
p.addDesign('size', 0.01, 100);
p.setScale('size', 'log');
p.addDesignConstraint('room', 'size^2', 0, 25);
p.addOutput('area');
p.addObjective('cost', 'minimize');
p.setFormula('cost', '2 * area');
p.addConstraintArray('stress', 3, 0, 1);
p.setInt('budget', 15);
result = p.optimize(@(x) [x, [1, 2, 0.5] / x]);
assert(abs(result.design - 2) < 0.01 && p.getInt('governing:stress') == 2);
delete(p);
end

function checkStock()
p = Egro();
p.addDesignChoice('metal', {'brass', 'steel'});
p.addDesign('gauge', 1, 5);
p.setValues('gauge', [4.7, 1.5, 2.2, 3.3]);
p.setRelativeTolerance('gauge', 0.1, 0.1);
p.addDesign('ribs', 1, 2);
p.setStep('ribs', 1);
expectError(@() p.setValues('ribs', []), 'egro:argument', 'empty');
p.addEnvironmentChoice('case', 'calm, gust');
p.addObjective('cost', 'minimize');
p.addConstraint('stress', 0, 0.23);
p.setInt('budget', 30);
result = p.optimize(@(x) [x(2) + 0.1 * x(3), x(4) / prod(x(1:3))]);
assert(isequal(result.design, [2, 3.3, 2]));
delete(p);
end

function checkChanges()
journal = tempname();
p = spacerProblem();
p.openJournal(journal);
p.cancel(p.ask());
p.tellAt(p.ask(), [1.5, 1], spacer([1.5, 1]));
p.tellPartial(p.ask(), [1e6, NaN]);
[~, responses] = p.sample(2);
assert(isequal(p.sample(1), [1.5, 1]) && isnan(responses(2)));
p.withdraw(2);
held = p.ask();
p.optimize(@spacer);
p.requeue();
assert(p.ask() == held);

reader = Egro();
reader.load(journal);
other = reader.copy();
other.Progress = [];
other.setBounds('size', 0.5, 3);
other.setLimits('stress', -Inf, 1);
other.setInt('budget', 32);
result = other.optimize(@spacer);
assert(abs(result.design - 2.1) < 0.02 && abs(reader.optimum() - 1.1) < 0.02);
delete(p);
delete(reader);
delete(other);
delete(journal);
end

function checkMeasures()
p = spacerProblem();
expectError(@() p.addPeakObjective('peak', 2), 'egro:argument', 'already the objective');
p.setNormal('load', 1.5, 0.1);
p.setMeasure('cost', 'mean');
p.setMeasure('stress', 'quantile', 0.9);
p.setSimulationError('cost', 0.001, 0, 'ball');
result = p.optimize(@spacer);
assert(abs(p.getYield(result.design) - 0.91) < 0.02);
delete(p);
end

function checkComponents()
p = spacerProblem();
p.addComponent('solver', 2, 1);
p.addComponent('pricing', 1, 1);
p.addInstance('solver', {'size', 'load'});
p.addInstance('pricing', 'size');
p.setComponentOutputs('solver', 'stress');
p.setComponentOutputs('pricing', 'cost');
p.setComponentCost('solver', 10);
p.addComponentSample('pricing', 1, exp(1));
simulators = struct('solver', @(x) x(2) / x(1), 'pricing', @exp);
result = p.optimize(@(x, name) simulators.(name)(x));
assert(result.feasible && abs(result.design - 1.1) < 0.02);
table = tempname();
p.exportComponentCsv('solver', table);
p.importComponentCsv('solver', table);
assert(p.getInt('samples') == result.calls + 1 + p.getInt('calls:solver'));
delete(p);
delete(table);
end

function checkChance()
p = Egro();
p.Progress = [];
p.addDesign('size', 1, 3);
p.setRelativeScatter('size', 'normal', 0.05);
p.setScatter('size', 'normal', 0.06);
p.addRandom('load', 'normal', 1, 0.08);
p.setCorrelation('size', 'load', 0);
p.addEnvironment('shim', 0, 1);
p.addEnvironment('wear', 0, 1);
p.setObservations({'shim', 'wear'}, [0.1 0.2; 0.3 0.4; 0.5 0.6]);
p.addEnvironment('heat', 0, 0.1);
p.setInterval('heat');
p.addYieldObjective('yield');
p.addConstraint('gap', 0, 1);
p.setRequiredYield(0.5);
p.setInt('budget', 24);
result = p.optimize(@(x) x(1) - x(2) + x(3) - x(4) - x(5));
assert(result.feasible && abs(result.design - 1.65) < 0.05);
[probability, lowest, highest] = p.failureProbability(1.4);
assert(lowest <= probability && probability <= highest && abs(probability - 0.02275) < 0.003);
[index, inputs, shares] = p.reliability(1.4, 'gap');
assert(abs(index - 2) < 0.05 && abs(inputs(5) - 0.1) < 1e-6 && numel(shares) == 5);
delete(p);
end

function checkTuning()
p = Egro();
p.Progress = [];
p.addDesign('size', 1.75, 1.75);
p.addAuxiliary('loose', 0.1, 0.5);
p.setToleranceFormula('size', 'loose');
p.addTuning('trim', 0, 0.5);
p.setObserved('trim', {'size'});
p.addObjective('cost');
p.setFormula('cost', '1 / loose');
p.addConstraint('length', 1.9, 2.1);
p.setInt('budget', 14);
result = p.optimize(@(x) x(1) + x(2));
assert(result.feasible && abs(result.design(2) - 0.35) < 0.005);
[settings, keepsLimits] = p.tune(result.design, 1.6);
assert(keepsLimits && abs(settings - 0.4) < 0.005);
delete(p);
end

function checkGrowth()
p = spacerProblem();
p.optimize(@spacer);
p.addOutputArray('strain', 2);
p.setMemberLabels('strain', {'root', 'tip'});
p.addConstraintArray('doubled', 2, -Inf, 9);
p.setFormula('doubled', '2 * strain');
p.setMemberLimits('doubled', [-Inf -Inf], [9 1.6]);
p.addEnvironment('heat', 0, 0);
p.setEarlierValue('heat', 0);
grown = @(x) [spacer(x), x(2) / x(1), 0.5 * x(2) / x(1)];
for number = 1:p.getInt('recorded')
    p.completeSample(number, grown(p.sample(number)));
end
p.setObjective('cost', 'minimise');
p.removeResponse('stress');
p.setInt('budget', 34);
result = p.optimize(@(x) [exp(x(1) / 2) + x(2) / 4, x(2) / x(1), 0.5 * x(2) / x(1)]);
assert(result.feasible && abs(result.design - 1.35) < 0.02);
assert(~isempty(strfind(p.summary(), 'doubled[2] at tip')));
delete(p);
end

function checkReview()
p = spacerProblem();
p.setUnit('stress', 'MPa');
p.optimize(@spacer);
assert(~isempty(strfind(p.plots(), 'stress (MPa)')));
journal = tempname();
p.exportJournal(journal);
other = Egro();
other.load(journal);
points = [1.2 1.5; 1.1 2; 1.3 1.8];
values = other.predictMany(points);
assert(max(abs(values(:, 2) - points(:, 2) ./ points(:, 1))) < 0.02);
[firstOrder, total] = other.sensitivities(1.2, 'stress');
assert(firstOrder(end) > 0.9 && all(total >= firstOrder));
delete(p);
delete(other);
delete(journal);
end

function checkGradients()
p = spacerProblem();
p.setStart(1.5);
p.setString('method', 'local');
p.setInt('gradients', 1);
p.setInt('budget', 300);
result = p.optimize(@(x) deal(spacer(x), [exp(x(1) / 2) / 2, 1 / 4; -x(2) / x(1)^2, 1 / x(1)]));
assert(result.feasible && abs(result.design - 1.1) < 0.01);
delete(p);
end

function checkProgress()
p = spacerProblem();
p.Progress = @(line, calls) calls < 9;
result = p.optimize(@spacer);
assert(result.calls == 9 && ~isempty(strfind(p.summary(), '9/20 calls')));
report = tempname();
p.writeReport(report);
assert(~isempty(strfind(fileread(report), 'stress')));
delete(p);
delete(report);
end
