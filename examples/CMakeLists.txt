add_executable(tandem_example tandem.cpp)
target_link_libraries(tandem_example PRIVATE zerovar::zerovar)
zerovar_set_warnings(tandem_example)

add_test(NAME Examples.TandemInCpp COMMAND tandem_example
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(Examples.TandemInCpp PROPERTIES FAIL_REGULAR_EXPRESSION "  status ")
