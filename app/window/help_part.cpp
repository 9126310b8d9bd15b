#include <QDialog>
#include <QMenu>
#include <QMenuBar>
#include <QMessageBox>
#include <QTextBrowser>
#include <QVBoxLayout>

#include "app/version.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/fit_to_screen.h"

namespace slamscope {
namespace {

QString shortcut_row(const QString& keys, const QString& meaning) {
  return "<tr><td width=170><b>" + keys.toHtmlEscaped() + "</b></td><td>" + meaning.toHtmlEscaped() +
         "</td></tr>";
}

/// Read from the menus, so that it cannot go out of date.
QString shortcut_rows(const QMenu& menu) {
  QString rows;
  for (const QAction* action : menu.actions()) {
    if (const QMenu* inner = action->menu()) rows += shortcut_rows(*inner);
    if (action->shortcut().isEmpty()) continue;
    rows += shortcut_row(action->shortcut().toString(QKeySequence::NativeText),
                         action->text().remove('&').remove(u'…'));
  }
  return rows;
}

void show_shortcuts(MainWindow& window) {
  const auto section = [](const QString& title, const QString& rows) {
    return rows.isEmpty() ? rows : "<h3>" + title + "</h3><table>" + rows + "</table>";
  };
  QString text =
      section("Map", shortcut_row("Drag, Alt+arrows", "Pan") + shortcut_row("Wheel", "Zoom at the cursor") +
                         shortcut_row("Click", "Select a landmark, or switch a layer in the legend") +
                         shortcut_row("Double click", "Go to that point of the path"));
  text += section("Number boxes", shortcut_row("Up, Down, PgUp, PgDown", "Move the slider"));
  for (const QAction* entry : window.menuBar()->actions()) {
    text += section(entry->text().remove('&'), shortcut_rows(*entry->menu()));
  }
  auto* dialog = new QDialog(&window);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle("Keyboard and mouse");
  auto* browser = new QTextBrowser;
  browser->setHtml(text);
  (new QVBoxLayout(dialog))->addWidget(browser);
  fit_to_screen(*dialog, {560, 620});
  dialog->show();
}

}  // namespace

void attach_help(MainWindow& window) {
  window.add_action(Menu::help, "&Keyboard and Mouse", QKeySequence("Ctrl+/"),
                    [&window] { show_shortcuts(window); });
  window.add_action(Menu::help, "&About Slamscope", {}, [&window] {
    QMessageBox::about(&window, "About Slamscope",
                       QString("<h3>Slamscope %1</h3><p>A debugger for EKF localization and SLAM.</p>"
                               "<p>Free software under the GNU GPL, version 3 or later. "
                               "Built with Qt, Eigen and QCustomPlot.</p>")
                           .arg(version));
  });
}

}  // namespace slamscope
