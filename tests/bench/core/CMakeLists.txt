add_library(bench_traffic STATIC traffic.c measure.c)
panelsim_target(bench_traffic TEST)
target_link_libraries(bench_traffic PUBLIC panelsim_static)

add_executable(bench_core core.c)
panelsim_target(bench_core TEST)
target_link_libraries(bench_core PRIVATE bench_traffic)

add_executable(bench_wires wires.c)
panelsim_target(bench_wires TEST)
target_link_libraries(bench_wires PRIVATE bench_traffic)

if(NOT PANELSIM_FULL OR PANELSIM_SANITIZE)
  return()
endif()
if(NOT PANELSIM_VERILATOR OR NOT TARGET panelsim::systemc)
  message(STATUS "No benchmark against other simulators: install verilator and libsystemc-dev")
  return()
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

# The generated code gets the build type's optimisation, as the core does, and none of our warnings.
verilated_library(bench_verilated)
set(rtl ${PROJECT_SOURCE_DIR}/tests/rtl)
set(select 0)
foreach(bus i2c serial parallel)
  verilate(bench_verilated PREFIX Vpeer_${bus} TOP_MODULE verilator_peer INCLUDE_DIRS ${rtl}
           SOURCES verilator_peer.vlt ${rtl}/ste2002_pkg.sv verilator_peer.sv
           VERILATOR_ARGS -GSEL=${select} -O3 --x-assign fast --x-initial fast --noassert)
  math(EXPR select "${select} + 1")
endforeach()

add_executable(bench_peers peers.cpp verilator_peer.cpp systemc_peer.cpp)
panelsim_target(bench_peers TEST)
target_link_libraries(bench_peers PRIVATE bench_traffic bench_verilated panelsim::systemc)

# Verilator's run-time library is quicker inlined into the model.
include(CheckIPOSupported)
if(NOT DEFINED BENCH_LTO)
  check_ipo_supported(RESULT supported LANGUAGES CXX)
  set(BENCH_LTO ${supported} CACHE INTERNAL "")
endif()
if(BENCH_LTO)
  set_target_properties(bench_verilated bench_peers PROPERTIES INTERPROCEDURAL_OPTIMIZATION ON)
  # clang-tidy reads GCC's flags for it.
  target_compile_options(bench_peers PRIVATE -Wno-ignored-optimization-argument)
endif()

verilated_library(bench_dpi_models)
foreach(bus i2c serial parallel)
  panelsim_verilate(bench_dpi_models PREFIX Vadapter_${bus} TOP_MODULE verilator_adapter
                    SOURCES verilator_adapter.sv
                    VERILATOR_ARGS -GBUS="${bus}" -O3 --x-assign fast --x-initial fast --noassert)
endforeach()

add_executable(bench_adapters adapters.cpp tlm_adapter.cpp)
panelsim_target(bench_adapters TEST)
target_link_libraries(bench_adapters PRIVATE bench_traffic panelsim::systemc)
target_compile_definitions(bench_adapters PRIVATE
                           ALONE="$<TARGET_FILE_DIR:bench_adapters>/bench_alone_")

# add_alone(NAME SOURCE [LIBRARY]): a program of its own for play_in_NAME(). The modules get the same
# treatment as the peers.
function(add_alone name source)
  add_executable(bench_alone_${name} alone.cpp ${source})
  panelsim_target(bench_alone_${name} TEST)
  target_compile_definitions(bench_alone_${name} PRIVATE PLAY=play_in_${name})
  target_link_libraries(bench_alone_${name} PRIVATE bench_traffic panelsim::systemc ${ARGN})
  add_dependencies(bench_adapters bench_alone_${name})
  if(BENCH_LTO)
    set_target_properties(bench_alone_${name} ${ARGN} PROPERTIES INTERPROCEDURAL_OPTIMIZATION ON)
    target_compile_options(bench_alone_${name} PRIVATE -Wno-ignored-optimization-argument)
  endif()
endfunction()
add_alone(systemc systemc_peer.cpp)
add_alone(resolved systemc_peer.cpp)
add_alone(verilator verilator_peer.cpp bench_verilated)
add_alone(systemc_adapter systemc_adapter.cpp)
add_alone(resolved_adapter systemc_adapter.cpp)
add_alone(verilator_adapter verilator_adapter.cpp bench_dpi_models)
