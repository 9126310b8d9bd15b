#include <QAction>
#include <QDialog>
#include <QMessageBox>
#include <QTextBrowser>
#include <QVBoxLayout>

#include "app/version.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/common/fit_to_screen.h"
#include "widgets/help/manual_window.h"
#include "widgets/help/terms.h"

namespace slamscope {
namespace {

QString shortcut_row(const QString& keys, const QString& meaning) {
  return "<tr><td width=170><b>" + keys.toHtmlEscaped() + "</b></td><td>" + meaning.toHtmlEscaped() +
         "</td></tr>";
}

/// Read from the actions, so that it cannot go out of date.
void show_shortcuts(MainWindow& window) {
  const auto section = [](const QString& title, const QString& rows) {
    return "<h3>" + title + "</h3><table>" + rows + "</table>";
  };
  QString plain;
  QString combined;
  for (const QAction* action : window.actions()) {
    if (action->shortcut().isEmpty()) continue;
    (action->shortcut()[0].keyboardModifiers() == Qt::NoModifier ? plain : combined) += shortcut_row(
        action->shortcut().toString(QKeySequence::NativeText), action->text().remove('&').remove(u'…'));
  }
  const QString text =
      section("On the map", shortcut_row("Drag, Alt+arrows", "Pan") +
                                shortcut_row("Wheel", "Zoom at the cursor") +
                                shortcut_row("Click", "Select a landmark, or switch a layer in the legend") +
                                shortcut_row("Double click", "Go to that point of the path")) +
      section("In the panels", shortcut_row("Tab, Enter", "Go to the next control, and press it") +
                                   shortcut_row("Up, Down", "Move a number box's slider")) +
      section("Single keys", plain) + section("Combinations", combined);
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
  explain_terms_in_tooltips(&window);
  window
      .add_action(Menu::help, "&Manual", QKeySequence("Shift+F1"),
                  [&window] {
                    auto* manual = window.findChild<ManualWindow*>();
                    const bool is_new = manual == nullptr;
                    if (is_new) manual = new ManualWindow(&window);
                    manual->show();
                    manual->raise();
                    if (is_new) manual->show_page({});
                  })
      ->setStatusTip("Help, with no need for a network");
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
