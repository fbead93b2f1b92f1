# The only code that links libsimavr, which is under the GPL.
if(PkgConfig_FOUND)
  pkg_check_modules(SIMAVR QUIET IMPORTED_TARGET GLOBAL simavr libelf)
endif()
if(NOT SIMAVR_FOUND)
  message(STATUS "Not building `panelsim avr`: it needs the packages libsimavr-dev and libelf-dev")
  return()
endif()

add_library(panelsim_avr STATIC activity.c adc.c clock.c code.c counter.c cpu.c
            eeprom.c family.c firmware.c gaps.c hex.c interrupts.c listening.c loops.c
            mcu.c peripherals.c pins.c
            registers.c source.c spi.c spi_run.c startup.c
            timer_settings.c timers.c trail.c twi.c typed.c uart.c unwired.c
            watchdog.c wiring.c
            gdb/link.c gdb/motion.c gdb/packets.c gdb/requests.c gdb/server.c gdb/target.c)
panelsim_target(panelsim_avr)
target_link_libraries(panelsim_avr PUBLIC panelsim_session panelsim_stacks PkgConfig::SIMAVR)
