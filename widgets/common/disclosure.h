#pragma once

#include <QWidget>

class QToolButton;

namespace slamscope {

/// A heading that folds its content away, such as "Details".
class Disclosure : public QWidget {
 public:
  /// It starts folded. Its button is named `name`.
  Disclosure(const QString& name, const QString& title, QWidget* content, QWidget* parent = nullptr);

  void set_title(const QString& title);
  void set_open(bool open);

 private:
  QToolButton* button_;
  QWidget* content_;
};

}  // namespace slamscope
