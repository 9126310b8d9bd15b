#pragma once

#include <QWidget>
#include <stdexcept>

class QComboBox;

// Working the panels with real mouse and key events.
namespace slamscope::test {

/// One on screen, if there is any. Throws if there is none at all, which fails the test.
template <class Widget>
Widget& part(const QWidget& parent, const QString& name = {}) {
  auto* found = parent.findChild<Widget*>(name);
  for (Widget* other : parent.findChildren<Widget*>(name)) {
    if (!found->isVisible() && other->isVisible()) found = other;
  }
  if (found == nullptr) throw std::runtime_error("no such widget: " + name.toStdString());
  return *found;
}

/// Clicks the workspace's or page's tab, wherever in the window that is.
void click_tab(QWidget& window, const QString& title);
/// The button must be on screen and enabled.
void click_button(QWidget& window, const QString& name);
/// Moves to the entry with the arrow keys.
void pick_entry(QComboBox& box, const QString& text);
/// Types the path into the file dialog that is open, and presses Enter.
void type_file_name(QWidget& window, const QString& path);

}  // namespace slamscope::test
