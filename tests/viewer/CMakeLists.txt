panelsim_check_suite(viewer_history traffic.c replay_test.c search_test.c wave_test.c)
if(TARGET test_viewer_history)
  target_link_libraries(test_viewer_history PRIVATE panelsim_history)
endif()

if(TARGET panelsim-view)
  foreach(name pictures window live)
    panelsim_script_test(viewer_${name} /usr/bin/python3 -B
                         ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  endforeach()
endif()

if(TARGET panelsim-view-exec)
  add_executable(live_driver live_driver.c)
  panelsim_target(live_driver TEST)
  target_compile_options(live_driver PRIVATE -g -fno-sanitize=all)
  target_link_options(live_driver PRIVATE -fno-sanitize=all)
endif()
