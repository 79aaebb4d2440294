function unloadlibrary(alias)
global loaded_library live_pointers
assert(libisloaded(alias));
assert(~any(live_pointers), 'cannot unload a library that has outstanding objects');
loaded_library = [];
end
