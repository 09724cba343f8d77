find_package(benchmark REQUIRED)

add_executable(vilar_benchmark vilar_benchmark.cpp vilar_by_hand.cpp)
target_link_libraries(vilar_benchmark PRIVATE zerovar benchmark::benchmark fmt::fmt)
target_compile_definitions(vilar_benchmark
                           PRIVATE VILAR_MODEL="${CMAKE_CURRENT_SOURCE_DIR}/vilar.prism")
zerovar_set_warnings(vilar_benchmark)

add_executable(steps_benchmark steps_benchmark.cpp vilar_by_hand.cpp)
target_link_libraries(steps_benchmark PRIVATE zerovar fmt::fmt)
target_compile_definitions(steps_benchmark PRIVATE CHAIN_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/chains")
zerovar_set_warnings(steps_benchmark)

find_library(QUANTLIB_LIBRARY QuantLib REQUIRED)
add_executable(options_benchmark options_benchmark.cpp quantlib_options.cpp)
target_link_libraries(options_benchmark PRIVATE zerovar ${QUANTLIB_LIBRARY} fmt::fmt)
zerovar_set_warnings(options_benchmark)

add_executable(queue_benchmark queue_benchmark.cpp)
target_link_libraries(queue_benchmark PRIVATE zerovar fmt::fmt)
target_compile_definitions(queue_benchmark PRIVATE QUEUE_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/queues")
zerovar_set_warnings(queue_benchmark)
