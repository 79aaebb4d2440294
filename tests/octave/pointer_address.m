function address = pointer_address(pointer)
% MATLAB passes [] as a null pointer.
address = uint64(0);
if ~isempty(pointer)
    address = pointer.address;
end
end
