function(zerovar_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
  # GCC 12 sees overlapping copies in plain uses of std::string.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  # GCC takes a source that is included into one unit for a header.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
  if(ZEROVAR_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Compiles a target's sources as one unit, so that heavy headers are read and instantiated once.
# That makes a cold build several times faster. Private names must be unique within a target.
function(zerovar_build_as_one target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ZEROVAR_UNITY_BUILD}
                                             UNITY_BUILD_BATCH_SIZE 0)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(STRINGS ${source} includes_itself REGEX "^#define HWY_TARGET_INCLUDE")
    if(includes_itself)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()

# Makes the library zerovar_NAME from NAME/src. Its users see NAME/include alone. The layers that
# list it under USES see NAME/src too, through zerovar_NAME_internals, so an include against the
# arrows does not compile.
function(zerovar_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;LIBRARIES")
  set(folder ${PROJECT_SOURCE_DIR}/${name})
  set(target zerovar_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/src/*.cpp)

  add_library(${target} STATIC ${sources})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC ${folder}/include PRIVATE ${folder}/src)
  target_link_libraries(${target} PRIVATE fmt::fmt ${layer_LIBRARIES})
  # For the shared library and the Python module, with no loss of inlining.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_property(GLOBAL APPEND PROPERTY ZEROVAR_LAYERS ${name})
  zerovar_set_warnings(${target})
  zerovar_build_as_one(${target})

  add_library(${target}_internals INTERFACE)
  target_include_directories(${target}_internals INTERFACE ${folder}/src)
  target_link_libraries(${target}_internals INTERFACE ${target} fmt::fmt)

  foreach(used IN LISTS layer_USES)
    target_link_libraries(${target} PUBLIC zerovar_${used} PRIVATE zerovar_${used}_internals)
    target_link_libraries(${target}_internals INTERFACE zerovar_${used}_internals)
  endforeach()
endfunction()
