# The history needs no SDL, so its tests and its benchmark build everywhere.
file(GLOB history_sources CONFIGURE_DEPENDS history/*.c)
add_library(panelsim_history STATIC EXCLUDE_FROM_ALL ${history_sources})
panelsim_target(panelsim_history)
target_link_libraries(panelsim_history PUBLIC panelsim_static)

find_package(GIF 5.1 QUIET)
if(NOT TARGET panelsim_fonts OR NOT GIF_FOUND)
  message(STATUS "The viewer is not built: it needs the packages libsdl2-dev, "
                 "libsdl2-ttf-dev, libfontconfig-dev and libgif-dev")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c ui/*.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(panelsim_viewer STATIC ${sources})
panelsim_target(panelsim_viewer)
target_link_libraries(panelsim_viewer PUBLIC panelsim_history panelsim_cli panelsim_fonts GIF::GIF)

function(viewer_program name library)
  add_executable(${name} ${ARGN})
  panelsim_target(${name})
  target_link_libraries(${name} PRIVATE ${library} panelsim_viewer)
  panelsim_companion(${name})
endfunction()
viewer_program(panelsim-view "" main.c)

# The commands that take --view, built once more with the window.
if(TARGET panelsim_exec)
  viewer_program(panelsim-view-exec panelsim_exec programs/watching.c programs/exec_main.c
                 ../sim/cli/exec_command.c)
endif()
if(TARGET panelsim_avr)
  viewer_program(panelsim-view-avr panelsim_avr programs/watching.c ../sim/cli/avr_command.c)
endif()
