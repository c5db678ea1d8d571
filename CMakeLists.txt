# The library alone, for add_subdirectory and FetchContent. Autotools builds and installs the rest.
cmake_minimum_required(VERSION 3.17...3.25)

# Sets CMAKE_MATCH_1 and so on from the line of a file that matches.
macro(quadpool_read file pattern)
  file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/${file}" line REGEX "${pattern}")
  if(NOT line MATCHES "${pattern}")
    message(FATAL_ERROR "no line of ${file} gives the version")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
endmacro()

quadpool_read(include/quadpool.h "define QUADPOOL_VERSION .([0-9.]+)")
project(quadpool VERSION ${CMAKE_MATCH_1} LANGUAGES C)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS lib/*.c)
add_library(quadpool ${sources})
add_library(quadpool::quadpool ALIAS quadpool)
# BEFORE, so that no header of the enclosing project hides one of ours.
target_include_directories(quadpool BEFORE
  PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" PRIVATE lib)
target_compile_features(quadpool PRIVATE c_std_11)
target_link_libraries(quadpool PUBLIC Threads::Threads)

# The numbers that libtool makes of current:revision:age, so that either build can replace the other.
quadpool_read(lib/Makefile.am "-version-info ([0-9]+):([0-9]+):([0-9]+)")
math(EXPR oldest "${CMAKE_MATCH_1} - ${CMAKE_MATCH_3}")
math(EXPR macho "${CMAKE_MATCH_1} + 1")
set_target_properties(quadpool PROPERTIES
  SOVERSION ${oldest}
  VERSION ${oldest}.${CMAKE_MATCH_3}.${CMAKE_MATCH_2}
  MACHO_COMPATIBILITY_VERSION ${macho}
  MACHO_CURRENT_VERSION ${macho}.${CMAKE_MATCH_2}
  C_VISIBILITY_PRESET hidden
  POSITION_INDEPENDENT_CODE ON
  UNITY_BUILD OFF)

# Threads that outlive a dlclose still run the library's exit hook.
if(NOT APPLE)
  target_link_options(quadpool PRIVATE LINKER:-z,nodelete)
endif()
