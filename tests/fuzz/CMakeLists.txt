# These link only under the preset "fuzz"; scripts/fuzz builds and runs them.
foreach(reader prism jani sbml problem matrix data)
  add_executable(fuzz_${reader} fuzzer.cpp)
  target_include_directories(fuzz_${reader} PRIVATE ..)
  target_compile_definitions(fuzz_${reader} PRIVATE FUZZED_READER="${reader}")
  target_link_libraries(fuzz_${reader} PRIVATE zerovar_formats_internals)
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
  zerovar_set_warnings(fuzz_${reader})
endforeach()
