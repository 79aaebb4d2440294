function result = egro_example()
%EGRO_EXAMPLE Tune a vibration absorber for every speed of its machine.
%   The absorber's spring is built within 2%, and its own travel is limited.
%
%   See also EGRO.

p = Egro();
p.addDesign('tuning', 0.7, 1.1);
p.addDesign('damping', 0.08, 0.4);
p.addRelativeError('spring', [0.02, 0]);
p.addEnvironment('speed', 0.6, 1.3);
p.addObjective('machine');
p.addConstraint('travel', -Inf, 7);
p.setInt('budget', 90);
result = p.optimize(@amplitudes);

simulated = amplitudes(p.worstCase('machine'));
fprintf('worst amplitude: predicted %.3f +- %.3f, simulated %.3f\n', ...
    result.values(1), result.errors(1), simulated(1));
end

function responses = amplitudes(x)
% The machine's motion and the absorber's travel, in units of the static deflection.
[tuning, damping, speed, mass] = deal(x(1), x(2), x(3), 0.1);
link = mass * (tuning^2 + 2i * damping * tuning * speed);
motion = [1 - speed^2 + 0.1i * speed + link, -link; -link, link - mass * speed^2] \ [1; 0];
responses = abs([motion(1), motion(2) - motion(1)]);
end
