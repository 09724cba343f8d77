find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(zerovar_python NB_SUPPRESS_WARNINGS ${sources})
set_target_properties(zerovar_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/zerovar)
target_link_libraries(zerovar_python PRIVATE zerovar zerovar_reports_internals)
target_link_options(zerovar_python PRIVATE LINKER:--exclude-libs,ALL)
zerovar_set_warnings(zerovar_python)
zerovar_build_as_one(zerovar_python)

if(SKBUILD)
  install(TARGETS zerovar_python DESTINATION zerovar)
else()
  # So that the build folder can be put on PYTHONPATH.
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} zerovar/*.py*)
  foreach(file IN LISTS files)
    configure_file(${file} ${file} COPYONLY)
  endforeach()
endif()
