# What `cmake --install` and `cpack` give, beyond what each optional part installs for itself.
# Nothing installed holds an absolute path, so the tree can be moved.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/panelsim)

install(TARGETS panelsim_program panelsim_static panelsim_shared EXPORT panelsim
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ../include/panelsim.h ../include/panelsim_lull.h TYPE INCLUDE)
install(FILES panelsim.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME panelsim)

# The manual, with all that it links to laid out as in the source tree.
set(leftovers REGEX "\\.(actual|diff)\\.p[a-z]+$" EXCLUDE PATTERN build EXCLUDE
    PATTERN __pycache__ EXCLUDE PATTERN .gitignore EXCLUDE)
install(DIRECTORY ../vectors DESTINATION ${CMAKE_INSTALL_DATADIR}/panelsim COMPONENT manual
        ${leftovers})
install(DIRECTORY ../docs ../examples ../include DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT manual
        ${leftovers})
file(RELATIVE_PATH to_vectors ${CMAKE_INSTALL_FULL_DOCDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/panelsim/vectors)
file(CREATE_LINK ${to_vectors} ${CMAKE_CURRENT_BINARY_DIR}/vectors SYMBOLIC)
install(FILES ../README.md ../CONTRIBUTING.md ../LICENSE ${CMAKE_CURRENT_BINARY_DIR}/vectors
        DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT manual)
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT manual)

# find_package(panelsim)
install(EXPORT panelsim NAMESPACE panelsim:: DESTINATION ${package_dir} FILE panelsim-targets.cmake)
configure_package_config_file(panelsim-config.cmake.in panelsim-config.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_DATADIR)
write_basic_package_version_file(panelsim-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelsim-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/panelsim-config-version.cmake
              ../cmake/PanelsimVectors.cmake
        DESTINATION ${package_dir})

# pkg-config panelsim
foreach(folder PREFIX FULL_LIBDIR FULL_INCLUDEDIR FULL_DATADIR)
  set(pc_${folder} ${CMAKE_INSTALL_${folder}})
  cmake_path(RELATIVE_PATH pc_${folder} BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
endforeach()
configure_file(panelsim.pc.in panelsim.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelsim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# man panelsim. It is made from --help, which a program for another machine cannot be asked for.
if(NOT CMAKE_CROSSCOMPILING)
  get_property(companions GLOBAL PROPERTY PANELSIM_COMPANIONS)
  add_custom_command(OUTPUT panelsim.1 VERBATIM
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:panelsim_program> -DVERSION=${PROJECT_VERSION}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake
    DEPENDS panelsim_program ${companions} manual.cmake panelsim.1.in)
  add_custom_target(panelsim_manual ALL DEPENDS panelsim.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/panelsim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

# cpack
get_property(runtime_packages GLOBAL PROPERTY PANELSIM_RUNTIME_PACKAGES)
list(JOIN runtime_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The panelsim authors")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Runs test vectors, logic-analyser captures and unmodified drivers against
virtual chips on I2C, serial and parallel buses, and checks them against the
datasheets. Includes the C library, its header and the conformance vectors.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
