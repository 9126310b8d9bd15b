#pragma once

#include <QTextDocument>
#include <QWidget>

namespace slamscope {

/// The words under the map in a presentation, in the largest type at which they all fit.
class Caption : public QWidget {
  Q_OBJECT

 public:
  explicit Caption(QWidget* parent = nullptr);

  /// `text` is rich text; the others are plain. `aside` follows the title, in a fainter colour.
  void set_words(const QString& title, const QString& aside, const QString& text);
  [[nodiscard]] QString text() const { return document_.toPlainText(); }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QTextDocument document_;
  QSize fitted_to_;
};

}  // namespace slamscope
