if(NOT CHECK_FOUND)
  message(STATUS "Skipping the property tests: they need the package check")
  return()
endif()

foreach(name api_errors bursts describe determinism equivalence laws looking noise spec_limits
        wires)
  panelsim_check_suite(property_${name} ${name}.c snapshot.c traffic.c)
endforeach()
target_link_libraries(test_property_determinism PRIVATE Threads::Threads)
panelsim_check_suite(property_exchange exchange.c lone_chip.c snapshot.c traffic.c)
