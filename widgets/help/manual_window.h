#pragma once

#include <QDialog>

class QListWidget;
class QTextBrowser;

namespace slamscope {

/// The Markdown of a page, such as "terms.md"; empty if there is none.
[[nodiscard]] QString manual_text(const QString& page);

/// The manual that is compiled into the program, with its pages listed beside it.
class ManualWindow : public QDialog {
  Q_OBJECT

 public:
  explicit ManualWindow(QWidget* parent);

  /// Such as "formats.md#public-data".
  void show_page(const QString& link);

 private:
  QListWidget* pages_;
  QTextBrowser* text_;
  QString page_;
};

}  // namespace slamscope
