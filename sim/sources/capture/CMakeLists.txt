target_sources(panelsim_objects PRIVATE
  alignment.c behaviour.c capture.c choice.c commentary.c csv.c csv_cells.c csv_channels.c csv_header.c csv_table.c
  csv_time.c findings.c identify.c map_flag.c mapping.c names.c own_run.c player.c reader.c replay.c saleae.c
  sampling.c scribe.c suggestion.c timestamp.c transcript.c transcript_i2c.c unknowns.c vcd.c
  vcd_header.c volts.c
  electrics.c slopes.c csv_number.c csv_stretch.c numbers.c row_edges.c scan.c stretch.c vcd_stretch.c)

if(PkgConfig_FOUND)
  pkg_check_modules(LIBZIP QUIET libzip)
  pkg_check_modules(LIBZ QUIET zlib)
  pkg_check_modules(LIBISAL QUIET libisal)
endif()
if(LIBZIP_FOUND)
  target_sources(panelsim_objects PRIVATE archive.c dsl.c sr.c zip_library.c)
  # The system's own libzip is loaded when it is needed. The loader might not find any other.
  list(GET LIBZIP_LINK_LIBRARIES 0 libzip)
  cmake_path(GET libzip PARENT_PATH libzip_folder)
  file(REAL_PATH ${libzip} libzip)
  if(libzip_folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES AND libzip MATCHES "^/(usr/)?lib"
     AND libzip MATCHES "/(libzip\\.so\\.([0-9]+))[.0-9]*$")
    set_property(SOURCE zip_library.c TARGET_DIRECTORY panelsim_objects
                 PROPERTY COMPILE_DEFINITIONS PSIM_LIBZIP_SONAME="${CMAKE_MATCH_1}")
    target_link_libraries(panelsim_needs INTERFACE ${CMAKE_DL_LIBS})
    panelsim_runtime_package(libzip${CMAKE_MATCH_2})
  else()
    target_link_libraries(panelsim_needs INTERFACE ${LIBZIP_LINK_LIBRARIES})
  endif()
  target_include_directories(panelsim_objects SYSTEM PRIVATE ${LIBZIP_INCLUDE_DIRS})
else()
  message(STATUS "panelsim: .sr and .dsl captures need the packages libzip-dev and pkgconf")
  target_sources(panelsim_objects PRIVATE archive_missing.c)
endif()
if(LIBZIP_FOUND AND LIBISAL_FOUND)
  target_sources(panelsim_objects PRIVATE inflate.c)
  target_link_libraries(panelsim_needs INTERFACE ${LIBISAL_LINK_LIBRARIES})
  target_include_directories(panelsim_objects SYSTEM PRIVATE ${LIBISAL_INCLUDE_DIRS})
elseif(LIBZIP_FOUND)
  message(STATUS "panelsim: .sr and .dsl captures are read faster with the package libisal-dev")
  target_sources(panelsim_objects PRIVATE inflate_missing.c)
endif()
if(LIBZ_FOUND)
  target_sources(panelsim_objects PRIVATE gzip.c)
  target_link_libraries(panelsim_needs INTERFACE ${LIBZ_LINK_LIBRARIES})
  target_include_directories(panelsim_objects SYSTEM PRIVATE ${LIBZ_INCLUDE_DIRS})
else()
  message(STATUS "panelsim: captures packed with gzip need the packages zlib1g-dev and pkgconf")
  target_sources(panelsim_objects PRIVATE gzip_missing.c)
endif()
