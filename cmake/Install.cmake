# The layers are installed as one shared library, so that its users need none of our dependencies'
# headers or CMake files.
include(CMakePackageConfigHelpers)

add_library(zerovar_shared SHARED)
set_target_properties(
  zerovar_shared
  PROPERTIES OUTPUT_NAME zerovar
             EXPORT_NAME zerovar
             VERSION ${PROJECT_VERSION}
             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
             INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_features(zerovar_shared PUBLIC cxx_std_20)
target_link_libraries(zerovar_shared PRIVATE zerovar)
target_link_options(zerovar_shared PRIVATE LINKER:--no-undefined LINKER:-Bsymbolic-functions)

install(DIRECTORY include/ TYPE INCLUDE)
get_property(layers GLOBAL PROPERTY ZEROVAR_LAYERS)
foreach(layer IN LISTS layers)
  target_sources(zerovar_shared PRIVATE $<TARGET_OBJECTS:zerovar_${layer}>)
  install(DIRECTORY ${layer}/include/ TYPE INCLUDE)
endforeach()
install(TARGETS zerovar_shared EXPORT zerovar INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/zerovar)
install(EXPORT zerovar NAMESPACE zerovar:: FILE zerovarConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(zerovarConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/zerovarConfigVersion.cmake DESTINATION ${package_folder})

install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

# All that `cmake --install` needs, without the tests.
add_custom_target(zerovar_product)
add_dependencies(zerovar_product zerovar_shared)
if(TARGET zerovar_cli)
  add_dependencies(zerovar_product zerovar_cli)
endif()
