if(NOT (PANELSIM_FULL AND CMAKE_CXX_COMPILER))
  return()
endif()
enable_language(CXX)

if(CHECK_FOUND)
  panelsim_check_suite(backlog backlog.cpp ../board/lone_chip.c ../board/traffic.c)
  set_target_properties(test_backlog PROPERTIES CXX_STANDARD 14)
endif()

if(TARGET panelsim::systemc AND CHECK_FOUND)
  panelsim_check_suite(systemc systemc_suite.cpp systemc_pins.cpp systemc_reports.cpp
                       systemc_any_chip.cpp systemc_two_state.cpp systemc_twins.cpp systemc_tlm.cpp
                       systemc_neighbours.cpp systemc_subclasses.cpp ../board/lone_chip.c ../board/traffic.c)
  target_link_libraries(test_systemc PRIVATE panelsim::systemc)
  set_target_properties(test_systemc PROPERTIES CXX_STANDARD 17)
  # Optimising takes far longer than the tests do. The example has the adapter optimised.
  target_compile_options(test_systemc PRIVATE -O0)
endif()

find_program(PANELSIM_PYTHON python3 HINTS /usr/bin)
if(NOT PANELSIM_PYTHON)
  message(STATUS "The adapters are not fully tested: install the package python3")
  return()
endif()

if(PANELSIM_VERILATOR)
  # One program holds every model, so that Verilator's runtime is compiled once.
  verilated_library(verilated_models)
  function(add_model name)
    panelsim_verilate(verilated_models PREFIX V${name} SOURCES timed.sv TOP_MODULE timed
                      VERILATOR_ARGS ${ARGN})
  endfunction()
  add_model(ps -DBENCH=1ps/1ps -DMASTER=1ps/1ps)
  add_model(ns -DBENCH=1ns/1ns -DMASTER=1ns/1ns)
  add_model(coarse -DBENCH=10ns/10ns -DMASTER=10ns/10ns)
  add_model(fs -DBENCH=1ns/1fs -DMASTER=1ns/1fs)
  add_model(mixed -DBENCH=1ms/1ns -DMASTER=100ps/10ps)
  add_model(overridden -DBENCH=1ns/1ps -DMASTER=1ns/1ps --timescale-override 1us/1ns)
  add_model(any_chip -DBENCH=1ns/1ps -DMASTER=1ns/1ps -DANY_CHIP)
  panelsim_verilate(verilated_models PREFIX Vmiswired SOURCES miswired.sv TOP_MODULE miswired)
  panelsim_verilate(verilated_models PREFIX Vneighbours SOURCES neighbours.sv TOP_MODULE neighbours)
  panelsim_verilate(verilated_models PREFIX Vtwins SOURCES twins.sv TOP_MODULE twins)
  panelsim_verilate(verilated_models NO_TIMING PREFIX Vpolled SOURCES polled.sv TOP_MODULE polled)
  target_compile_options(verilated_models PRIVATE -O0)
  add_executable(verilator_models verilator_main.cpp)
  target_link_libraries(verilator_models PRIVATE verilated_models)

  # The C side by itself, under our warnings, which Verilator's own code would not pass.
  add_library(verilator_dpi OBJECT ${PROJECT_SOURCE_DIR}/sim/adapters/verilog/panelsim_dpi.cpp)
  panelsim_target(verilator_dpi)
  set_target_properties(verilator_dpi PROPERTIES CXX_STANDARD 14)
  target_link_libraries(verilator_dpi PRIVATE panelsim::panelsim)
  target_include_directories(verilator_dpi SYSTEM PRIVATE ${VERILATOR_ROOT}/include
                             ${VERILATOR_ROOT}/include/vltstd)

  if(TARGET verilator_testbench)
    set(example $<TARGET_FILE:verilator_testbench>)
  endif()
  panelsim_script_test(verilator ${PANELSIM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_verilator.py
                       $<TARGET_FILE:verilator_models> ${example})
endif()

function(test_installed adapter)
  panelsim_script_test(${adapter}_installed ${PANELSIM_PYTHON}
                       ${CMAKE_CURRENT_SOURCE_DIR}/test_installed.py ${CMAKE_COMMAND}
                       ${PROJECT_BINARY_DIR} ${CMAKE_INSTALL_LIBDIR} ${adapter} ${link_flags})
  # Each installation rewrites the build's manifest.
  set_tests_properties(${adapter}_installed PROPERTIES RESOURCE_LOCK install COST 30)
endfunction()
if(PANELSIM_SANITIZE)
  set(link_flags -fsanitize=${PANELSIM_SANITIZE})
endif()
if(TARGET panelsim::systemc)
  test_installed(systemc)
endif()
if(PANELSIM_VERILATOR)
  test_installed(verilator)
endif()
