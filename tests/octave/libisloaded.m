function answer = libisloaded(alias)
global loaded_library
answer = isstruct(loaded_library) && strcmp(loaded_library.alias, alias);
end
