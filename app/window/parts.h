#pragma once

#include <QString>

class QTabWidget;

// The parts of the main window, one file each. Each joins some widgets and actions to the session.
namespace slamscope {

class MainWindow;
class TimePlot;

void attach_file_menu(MainWindow& window);
void attach_reopening(MainWindow& window);
void attach_pinning(MainWindow& window);
void attach_exports(MainWindow& window);
void attach_parameters(MainWindow& window);
void attach_transport(MainWindow& window);
void attach_map(MainWindow& window);
void attach_plots(MainWindow& window);
void attach_signals(MainWindow& window, TimePlot* plot);
void attach_scan(MainWindow& window);
void attach_status(MainWindow& window);
void attach_appearance(MainWindow& window);
void attach_help(MainWindow& window);

/// How scenario files and `render --plot` name a tab of the plots. The first one's title changes; this does
/// not.
[[nodiscard]] QString plot_key(const QTabWidget& plots, int tab);

/// Remembers the layout, the theme and recent files between runs of the program.
void attach_preferences(MainWindow& window);

/// Keeps a copy of unsaved work while the program runs, and offers one that a crash left behind.
void attach_recovery(MainWindow& window);

}  // namespace slamscope
