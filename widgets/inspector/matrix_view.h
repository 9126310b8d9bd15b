#pragma once

#include <QWidget>

#include "core/run/snapshot.h"

class QLabel;

namespace slamscope {

/// One matrix as in a textbook: its equation, then its numbers in brackets, with each row's and column's name
/// and unit. A vector lies on its side, to save height. Where a user's own filter has the matrix, it shows
/// theirs, with wrong entries in red and the right row under each of its rows.
class MatrixView : public QWidget {
  Q_OBJECT

 public:
  explicit MatrixView(QWidget* parent = nullptr);

  /// `equation` is rich text.
  void set_matrix(const NamedMatrix& matrix, const QString& equation);
  [[nodiscard]] const NamedMatrix& matrix() const { return matrix_; }

  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] QSize minimumSizeHint() const override { return {0, sizeHint().height()}; }

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  struct Grid;
  void put_yours_first();
  [[nodiscard]] Grid lay_out() const;
  [[nodiscard]] int heading_height() const;
  [[nodiscard]] QString tip_at(const QPoint& position) const;

  NamedMatrix matrix_;
  NamedMatrix shown_;            ///< with a vector turned into a row
  bool has_right_rows_ = false;  ///< every second one
  QLabel* equation_;
  QLabel* meaning_;
};

}  // namespace slamscope
