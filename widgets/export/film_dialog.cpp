#include "widgets/export/film_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QEvent>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QSlider>
#include <QSpinBox>
#include <QVBoxLayout>

#include "widgets/common/fit_to_screen.h"

namespace slamscope {

FilmDialog::FilmDialog(int last_frame, int shown_frame, std::function<Picture(const QSize&)> picture_of,
                       QWidget* parent)
    : QDialog(parent),
      picture_of_(std::move(picture_of)),
      preview_(new QWidget),
      position_(new QSlider(Qt::Horizontal)),
      size_(new QComboBox),
      first_(new QSpinBox),
      last_(new QSpinBox),
      seconds_(new QSpinBox) {
  setWindowTitle("Export a film");
  preview_->setObjectName("film_preview");
  preview_->setMinimumSize(320, 180);
  preview_->installEventFilter(this);
  position_->setAccessibleName("Frame to preview");
  position_->setRange(0, last_frame);
  position_->setValue(shown_frame);
  for (const QSize& size :
       {QSize(1920, 1080), QSize(1280, 720), QSize(3840, 2160), QSize(1080, 1080), QSize(640, 360)})
    size_->addItem(QString("%1 × %2").arg(size.width()).arg(size.height()), size);
  for (QSpinBox* box : {first_, last_}) {
    box->setRange(0, last_frame);
    box->setKeyboardTracking(false);
  }
  last_->setValue(last_frame);
  seconds_->setRange(1, 600);
  seconds_->setValue(15);
  seconds_->setSuffix(" s");

  auto* const fields = new QHBoxLayout;
  const auto add_field = [&](const char* name, const char* label, QWidget* control) {
    control->setObjectName(name);
    auto* const caption = new QLabel(label);
    caption->setBuddy(control);
    fields->addWidget(caption);
    fields->addWidget(control);
    fields->addStretch();
  };
  add_field("film_size", "&Size", size_);
  add_field("film_first", "&From frame", first_);
  add_field("film_last", "&to", last_);
  add_field("film_seconds", "&Length", seconds_);
  auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  buttons->addButton("&Export…", QDialogButtonBox::AcceptRole)->setObjectName("film_export");
  auto* const column = new QVBoxLayout(this);
  column->addWidget(preview_, 1);
  column->addWidget(position_);
  column->addLayout(fields);
  column->addWidget(buttons);

  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(size_, &QComboBox::currentIndexChanged, this, &FilmDialog::update_preview);
  connect(position_, &QSlider::valueChanged, this, [this](int frame) { emit frame_previewed(frame); });
  for (QSpinBox* box : {first_, last_}) {
    connect(box, &QSpinBox::valueChanged, this, [this](int frame) {
      first_->setMaximum(last_->value());
      last_->setMinimum(first_->value());
      position_->setRange(first_->value(), last_->value());
      position_->setValue(frame);
    });
  }
  fit_to_screen(*this, {760, 560});
}

Picture FilmDialog::picture() const { return picture_of_(size_->currentData().toSize()); }
int FilmDialog::first_frame() const { return first_->value(); }
int FilmDialog::last_frame() const { return last_->value(); }
int FilmDialog::seconds() const { return seconds_->value(); }

bool FilmDialog::eventFilter(QObject* watched, QEvent* event) {
  if (watched != preview_ || event->type() != QEvent::Paint) return QDialog::eventFilter(watched, event);
  const Picture film = picture();
  QRect frame(QPoint(), film.size.scaled(preview_->size(), Qt::KeepAspectRatio));
  frame.moveCenter(preview_->rect().center());
  QPainter painter(preview_);
  painter.drawImage(frame, to_image(scaled_picture(film, frame.size()), devicePixelRatioF()));
  painter.setPen(theme().border);
  painter.drawRect(frame.adjusted(0, 0, -1, -1));
  return true;
}

}  // namespace slamscope
