#pragma once

#include <QStringList>

// The parts of the main window, one file each. Each joins some widgets and actions to the session.
namespace slamscope {

class MainWindow;
class TimePlot;

void attach_workspace_switch(MainWindow& window);
void attach_file_menu(MainWindow& window);
void attach_reopening(MainWindow& window);
void attach_pinning(MainWindow& window);
void attach_exports(MainWindow& window);
void attach_parameters(MainWindow& window);
void attach_transport(MainWindow& window);
void attach_map(MainWindow& window);
void attach_plots(MainWindow& window);
void attach_signals(MainWindow& window, TimePlot* plot);
void attach_status(MainWindow& window);
void attach_notices(MainWindow& window);
void attach_appearance(MainWindow& window);
void attach_keys(MainWindow& window);
void attach_palette(MainWindow& window);
void attach_start_page(MainWindow& window);
void attach_help(MainWindow& window);

/// Those that attach_preferences() has noted, the latest first.
[[nodiscard]] QStringList recent_files();

/// Remembers the layout, the theme and recent files between runs of the program.
void attach_preferences(MainWindow& window);

/// Keeps a copy of unsaved work while the program runs, and offers one that a crash left behind or a lesson
/// set aside.
void attach_recovery(MainWindow& window);

}  // namespace slamscope
