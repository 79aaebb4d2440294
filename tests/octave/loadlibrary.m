function loadlibrary(file, header, option, alias)
% Reads a header that holds nothing but comments and prototypes of the types that calllib knows.
global loaded_library
assert(strcmp(option, 'alias'));
functions = struct();
for statement = strsplit(strtrim(regexprep(fileread(header), '/\*.*?\*/', '')), ';')(1:end - 1)
    parts = strsplit(regexprep(statement{1}, '\(void\)|\)|const ', ''), {'(', ','});
    types = strrep(regexprep(strtrim(parts), '\w+$', ''), ' ', '');
    assert(all(ismember(types, {'void', 'int', 'double', 'void*', 'int*', 'double*', 'char*'})));
    functions.(regexp(parts{1}, '\w+$', 'match', 'once')) = types;
end
loaded_library = struct('file', file, 'alias', alias, 'functions', functions);
end
