# What `cmake --install` and the Debian package hold: the program, and the core as Slamscope::core.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Slamscope)
set_target_properties(slamscope_core PROPERTIES EXPORT_NAME core)
install(TARGETS slamscope_core EXPORT SlamscopeTargets)
# A header is a promise once it is installed, so only those on the list are.
set(header_folder ${PROJECT_BINARY_DIR}/public_headers)
install(CODE "set(SOURCE \"${PROJECT_SOURCE_DIR}\")
              set(OUTPUT \"${header_folder}\")
              include(\"${PROJECT_SOURCE_DIR}/cmake/InstallHeaders.cmake\")")
install(DIRECTORY ${header_folder}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/slamscope)
install(EXPORT SlamscopeTargets NAMESPACE Slamscope:: DESTINATION ${package_folder})
write_basic_package_version_file(SlamscopeConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/SlamscopeConfig.cmake ${PROJECT_BINARY_DIR}/SlamscopeConfigVersion.cmake
        DESTINATION ${package_folder})

set(doc_folder ${CMAKE_INSTALL_DATADIR}/doc/slamscope)
install(FILES LICENSE DESTINATION ${doc_folder} RENAME copyright)
install(FILES README.md DESTINATION ${doc_folder} OPTIONAL)
install(DIRECTORY docs examples datasets DESTINATION ${doc_folder})

if(SLAMSCOPE_APP)
  install(TARGETS slamscope)
  install(FILES resources/slamscope.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES resources/slamscope.mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME slamscope.xml)
  install(FILES resources/org.slamscope.Slamscope.metainfo.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/metainfo)
  install(FILES resources/icons/slamscope.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  configure_file(resources/slamscope.1.in slamscope.1 @ONLY)
  file(ARCHIVE_CREATE OUTPUT ${PROJECT_BINARY_DIR}/slamscope.1.gz PATHS ${PROJECT_BINARY_DIR}/slamscope.1
       FORMAT raw COMPRESSION GZip)
  install(FILES ${PROJECT_BINARY_DIR}/slamscope.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME slamscope)
set(CPACK_PACKAGE_CONTACT "The Slamscope project")
set(CPACK_PACKAGE_DESCRIPTION "Steps an extended Kalman filter through a recorded or simulated robot log, with
live sliders, an inspector and breakpoints. Includes the filter as a C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Fonts are loaded at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ffmpeg)
# For find_package(Slamscope).
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libboost-dev, libbz2-dev, libeigen3-dev, libgeographiclib-dev, liblz4-dev, libmatio-dev, libnlopt-dev, \
libicu-dev, libpng-dev, libsqlite3-dev, libyaml-cpp-dev, libzip-dev, libzstd-dev, zlib1g-dev, pkg-config")
include(CPack)
