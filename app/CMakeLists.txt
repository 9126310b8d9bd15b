# Everything but main(), so that tests can drive the same window and commands.
file(GLOB folders LIST_DIRECTORIES true CONFIGURE_DEPENDS *)
list(FILTER folders EXCLUDE REGEX "\\.[a-z]+$")
add_library(slamscope_app STATIC)
slamscope_add_folders(slamscope_app ${folders})
slamscope_reuse_precompiled(slamscope_app slamscope_widgets)
set_target_properties(slamscope_app PROPERTIES AUTOMOC ON)
target_link_libraries(slamscope_app PUBLIC slamscope_widgets Boost::program_options nlohmann_json::nlohmann_json
                                           Threads::Threads)
configure_file(version.h.in ${PROJECT_BINARY_DIR}/generated/app/version.h)
target_include_directories(slamscope_app PUBLIC ${PROJECT_BINARY_DIR}/generated)

# resources/lessons/x.md is ":/lessons/x.md" in the program.
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/*/*)
qt_add_resources(slamscope_app resources PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${resources})
# And docs/x.md is ":/manual/x.md".
file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(slamscope_app manual PREFIX /manual BASE ${PROJECT_SOURCE_DIR}/docs FILES ${manual})

add_executable(slamscope main.cpp)
target_link_libraries(slamscope PRIVATE slamscope_app)
