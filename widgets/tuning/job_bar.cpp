#include "widgets/tuning/job_bar.h"

#include <QHBoxLayout>
#include <QProgressBar>
#include <QPushButton>

namespace slamscope {

JobBar::JobBar(const QString& name, const QString& text, QWidget* parent)
    : QWidget(parent),
      start_(new QPushButton(text)),
      progress_(new QProgressBar),
      cancel_(new QPushButton("Cancel")) {
  start_->setObjectName(name);
  cancel_->setObjectName("cancel_" + name);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(start_);
  layout->addWidget(progress_, 1);
  layout->addWidget(cancel_);
  connect(start_, &QPushButton::clicked, this, &JobBar::started);
  connect(cancel_, &QPushButton::clicked, this, &JobBar::cancelled);
  set_busy(false);
}

void JobBar::set_text(const QString& text) { start_->setText(text); }

void JobBar::set_startable(bool startable) { start_->setEnabled(startable); }

void JobBar::set_busy(bool busy) {
  const bool had_focus = start_->hasFocus() || cancel_->hasFocus();
  start_->setVisible(!busy);
  progress_->setVisible(busy);
  cancel_->setVisible(busy);
  progress_->setValue(0);
  if (had_focus) (busy ? cancel_ : start_)->setFocus();
}

void JobBar::set_progress(double fraction) { progress_->setValue(static_cast<int>(100 * fraction)); }

}  // namespace slamscope
