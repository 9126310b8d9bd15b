#pragma once

#include <QDialog>
#include <functional>

#include "widgets/export/picture.h"

class QComboBox;
class QSlider;
class QSpinBox;

namespace slamscope {

/// Asks for a film's size, frames and length, with a preview of any of its frames.
class FilmDialog : public QDialog {
  Q_OBJECT

 public:
  /// `picture_of` draws the map as it is now, at a film's size.
  FilmDialog(int last_frame, int shown_frame, std::function<Picture(const QSize&)> picture_of,
             QWidget* parent);

  [[nodiscard]] Picture picture() const;
  [[nodiscard]] int first_frame() const;
  [[nodiscard]] int last_frame() const;
  [[nodiscard]] int seconds() const;
  void update_preview() { preview_->update(); }

 signals:
  void frame_previewed(std::size_t frame);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  std::function<Picture(const QSize&)> picture_of_;
  QWidget* preview_;
  QSlider* position_;
  QComboBox* size_;
  QSpinBox* first_;
  QSpinBox* last_;
  QSpinBox* seconds_;
};

}  // namespace slamscope
