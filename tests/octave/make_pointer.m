function pointer = make_pointer(address)
% Stands for a lib.pointer, which is counted for as long as any copy of it lives.
count(1);
pointer = struct('address', address, 'life', onCleanup(@() count(-1)));
end

function count(change)
global live_pointers
live_pointers = sum([live_pointers, change]);
end
