#include <QAbstractButton>
#include <QAbstractSpinBox>
#include <QApplication>
#include <QComboBox>
#include <QKeyEvent>
#include <QLineEdit>

#include "app/window/main_window.h"
#include "app/window/parts.h"

namespace slamscope {
namespace {

bool is_text_box(const QObject* widget) {
  return qobject_cast<const QLineEdit*>(widget) != nullptr ||
         qobject_cast<const QAbstractSpinBox*>(widget) != nullptr;
}

bool is_enter(const QKeyEvent& event) {
  return event.key() == Qt::Key_Return || event.key() == Qt::Key_Enter;
}

/// Space and the arrows play and step wherever the focus is, unless text is being typed. So Enter presses a
/// button. Typing begins with a click in a box, a Tab or a character, and ends with Enter or a click
/// elsewhere.
class KeyRouter : public QObject {
 public:
  explicit KeyRouter(MainWindow& window) : QObject(&window), window_(window) {
    qApp->installEventFilter(this);
  }

  bool eventFilter(QObject* watched, QEvent* event) override {
    const QEvent::Type type = event->type();
    if (type != QEvent::MouseButtonPress && type != QEvent::KeyPress && type != QEvent::ShortcutOverride)
      return false;
    auto* const widget = qobject_cast<QWidget*>(watched);
    if (widget == nullptr || widget->window() != &window_) return false;
    if (type == QEvent::MouseButtonPress) {
      is_typing_ = is_text_box(widget);
      return false;
    }
    auto& key = *static_cast<QKeyEvent*>(event);
    if (type == QEvent::KeyPress) return take_press(*widget, key);
    if (!is_text_box(widget) || !is_for_the_run(key)) return false;
    key.ignore();  // which leaves it to the window's shortcuts
    return true;
  }

 private:
  [[nodiscard]] bool is_for_the_run(const QKeyEvent& event) const {
    if ((event.modifiers() & ~Qt::KeypadModifier) != Qt::NoModifier) return false;
    const int key = event.key();
    // A clicker must work even after a number was typed.
    if (key == Qt::Key_PageUp || key == Qt::Key_PageDown)
      return window_.workspaces().current() == Workspace::teach;
    return !is_typing_ && (key == Qt::Key_Space || key == Qt::Key_Left || key == Qt::Key_Right ||
                           key == Qt::Key_Home || key == Qt::Key_End);
  }

  bool take_press(QWidget& widget, const QKeyEvent& event) {
    if (!is_enter(event)) {
      is_typing_ |= !event.text().isEmpty() || event.key() == Qt::Key_Tab || event.key() == Qt::Key_Backtab;
      return false;
    }
    is_typing_ = false;
    if (auto* const button = qobject_cast<QAbstractButton*>(&widget)) {
      button->click();
    } else if (auto* const box = qobject_cast<QComboBox*>(&widget)) {
      box->showPopup();
    } else {
      return false;
    }
    return true;
  }

  MainWindow& window_;
  bool is_typing_ = false;
};

}  // namespace

void attach_keys(MainWindow& window) { new KeyRouter(window); }

}  // namespace slamscope
