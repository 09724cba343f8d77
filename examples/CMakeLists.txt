foreach(example tandem own_process)
  add_executable(${example}_example ${example}.cpp)
  target_link_libraries(${example}_example PRIVATE zerovar::zerovar)
  zerovar_set_warnings(${example}_example)

  add_test(NAME Examples.${example}.cpp COMMAND ${example}_example
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Examples.${example}.cpp PROPERTIES FAIL_REGULAR_EXPRESSION "  status ")
endforeach()
