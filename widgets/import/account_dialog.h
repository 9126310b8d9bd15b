#pragma once

#include <QDialog>

#include "core/log/log.h"

namespace slamscope {

/// What was read from a log's files, what was left out and what was assumed, with the ways to change that.
class AccountDialog : public QDialog {
  Q_OBJECT

 public:
  AccountDialog(const Log& log, const Account& account, QWidget* parent = nullptr);

 signals:
  void change_requested();
  void definitions_requested();
  void map_requested();
  void truth_requested();
  void estimate_requested();
};

}  // namespace slamscope
