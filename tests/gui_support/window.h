#pragma once

#include <QPoint>
#include <functional>
#include <string>

#include "app/window/main_window.h"

namespace slamscope::test {

/// Runs the event loop until `done` holds. Fails the test if it never does.
void wait_until(const std::function<bool()>& done);

/// Waits for the run and the snapshot that were asked for.
void settle(Session& session);

/// Shows the window, and opens a scenario or a log in it, paused. It does not ask about unsaved work.
void open_and_settle(MainWindow& window, const std::string& name, const Assignments& flags = {});

/// Waits until nothing is being computed, and the layouts and plots have followed.
void wait_for_jobs(MainWindow& window);

/// Drags files onto the window, and waits until they are open.
void drop_files(MainWindow& window, const std::vector<std::filesystem::path>& files);

/// Opens the command palette, types the words and presses Enter.
void find_and_run(MainWindow& window, const QString& words);

[[nodiscard]] QWidget* map_widget(MainWindow& window);
/// Where a point of the world is on map_widget().
[[nodiscard]] QPoint map_position(MainWindow& window, const Point& world);

/// By its text, without "&" and "…". Null if there is none.
[[nodiscard]] QAction* find_action(MainWindow& window, const QString& text);

}  // namespace slamscope::test
