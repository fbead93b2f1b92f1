# panelsim exec, and the library that it loads into the program.
include(CheckCSourceCompiles)
check_c_source_compiles("
  #include <features.h>
  #include <linux/gpio.h>
  #if !__GLIBC_PREREQ(2, 35)
  #error
  #endif
  int main(void) { return GPIO_V2_LINES_MAX; }" PANELSIM_HAVE_LINUX)
if(NOT PANELSIM_HAVE_LINUX)
  message(STATUS "panelsim exec is not built: it needs the packages libc6-dev 2.35 and linux-libc-dev 5.10")
  return()
endif()

file(GLOB preload_sources CONFIGURE_DEPENDS preload/*.c)
add_library(panelsim_preload MODULE ${preload_sources} environment.c program.c)
panelsim_target(panelsim_preload)
set_target_properties(panelsim_preload PROPERTIES PREFIX "" OUTPUT_NAME panelsim-preload
                      C_VISIBILITY_PRESET hidden)
# It defines libc's functions, so the headers must not rename them or define them inline. It runs
# inside other people's programs, which have no sanitizer runtime of ours.
target_compile_definitions(panelsim_preload PRIVATE _GNU_SOURCE)
target_compile_options(panelsim_preload PRIVATE -U_FILE_OFFSET_BITS -U_TIME_BITS -U_FORTIFY_SOURCE
                       -fno-sanitize=all -fasynchronous-unwind-tables)
# Its dlsym() has to jump to libc's, in every kind of build.
set_source_files_properties(preload/symbols.c PROPERTIES COMPILE_OPTIONS
                            "-O2;-foptimize-sibling-calls;-fno-profile-arcs")
target_link_options(panelsim_preload PRIVATE -fno-sanitize=all -static-libgcc
                    LINKER:-z,defs,-z,now,--wrap=_Unwind_Find_FDE)
panelsim_companion(panelsim_preload)

# The RPi.GPIO of --host rpi4.
file(GLOB modules CONFIGURE_DEPENDS python/RPi/*.py)
set(package ${PROJECT_BINARY_DIR}/panelsim-python/RPi)
add_custom_target(panelsim_python VERBATIM
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${modules} ${package})
add_dependencies(panelsim_preload panelsim_python)
panelsim_install(FILES ${modules} DESTINATION ${PANELSIM_COMPANION_DIR}/panelsim-python/RPi)

file(GLOB server_sources CONFIGURE_DEPENDS *.c)
list(FILTER server_sources EXCLUDE REGEX "/diags.c$")
add_library(panelsim_exec STATIC ${server_sources})
panelsim_target(panelsim_exec)
target_compile_definitions(panelsim_exec PRIVATE _GNU_SOURCE
                           PANELSIM_PRELOAD="panelsim-preload${CMAKE_SHARED_MODULE_SUFFIX}"
                           PANELSIM_PYTHON="panelsim-python")
target_link_libraries(panelsim_exec PUBLIC panelsim_session panelsim_stacks)
