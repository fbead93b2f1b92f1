add_executable(bench_viewer bench_viewer.c)
panelsim_target(bench_viewer TEST)
target_link_libraries(bench_viewer PRIVATE panelsim_history)

if(TARGET panelsim_viewer)
  add_executable(bench_opening bench_opening.c)
  panelsim_target(bench_opening TEST)
  target_link_libraries(bench_opening PRIVATE panelsim_viewer)
endif()
