#pragma once

#include <QColor>
#include <QWidget>

#include "widgets/theme/theme.h"

class QAbstractButton;

namespace slamscope {

class MessageView;

/// A tinted strip of plain text with a button at its end, hidden while it has nothing to say.
class Banner : public QWidget {
  Q_OBJECT

 public:
  /// With no `action`, the button is a cross that dismisses it.
  Banner(const QString& name, QColor Theme::*tint, const QString& action = {}, QWidget* parent = nullptr);

  QAbstractButton* add_button(const QString& text);
  void set_text(const QString& text);
  [[nodiscard]] QString text() const;

 signals:
  void pressed();

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QColor Theme::*tint_;
  MessageView* message_;
  bool has_cross_ = false;  ///< which stays at the end
};

}  // namespace slamscope
