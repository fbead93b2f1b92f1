cmake_minimum_required(VERSION 3.21)
project(panelsim VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Cycle-level simulator of the STE2002, STVM100 and LM8342 display chips")

option(PANELSIM_WERROR "Treat warnings as errors" OFF)
option(PANELSIM_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PANELSIM_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(PANELSIM_FULL "Also build what is slow to compile: Verilator, SystemC and Arduino code" OFF)
set(PANELSIM_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

include(cmake/Conventions.cmake)
include(cmake/PanelsimVectors.cmake)
if(PANELSIM_TESTS)
  enable_testing()
endif()

# Each folder builds what it can with the packages that it finds.
add_subdirectory(sim)
panelsim_add_folders(sim/support sim/outputs/* sim/stacks sim/sources/* sim/adapters/* sim/cli viewer)
if(PANELSIM_EXAMPLES)
  panelsim_add_folders(examples/*)
endif()
if(PANELSIM_TESTS)
  include(tests/Verilated.cmake)
  panelsim_add_folders(tests/* tests/sources/*)
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
else()
  # An installed program needs the shared library, which exists only if one links it.
  install(TARGETS panelsim_shared LIBRARY NAMELINK_SKIP OPTIONAL)
endif()

# Inside another project, only what that project links or runs is built.
if(NOT (PROJECT_IS_TOP_LEVEL OR PANELSIM_TESTS OR PANELSIM_EXAMPLES))
  get_directory_property(folders SUBDIRECTORIES)
  foreach(folder IN LISTS folders)
    set_property(DIRECTORY ${folder} PROPERTY EXCLUDE_FROM_ALL ON)
  endforeach()
endif()
