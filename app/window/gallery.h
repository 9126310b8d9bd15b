#pragma once

#include <QDialog>

#include "app/worker/job.h"
#include "core/io/scenarios/scenario.h"

class QListWidget;

namespace slamscope {

/// The built-in scenarios as cards in groups, each with a picture of its own run.
class Gallery : public QDialog {
  Q_OBJECT

 public:
  explicit Gallery(QWidget* parent);

 signals:
  void chosen(const slamscope::Scenario& scenario);

 private:
  void picture_from(int row);

  QListWidget* list_;
  Job job_;
};

}  // namespace slamscope
