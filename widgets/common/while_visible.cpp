#include "widgets/common/while_visible.h"

#include <QEvent>
#include <QWidget>
#include <utility>

namespace slamscope {
namespace {

class DeferredRefresh : public QObject {
 public:
  DeferredRefresh(QWidget* widget, std::function<void()> refresh)
      : QObject(widget), widget_(widget), refresh_(std::move(refresh)) {
    widget->installEventFilter(this);
  }

  void request() {
    stale_ = !widget_->isVisible();
    if (!stale_) refresh_();
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Show && std::exchange(stale_, false)) refresh_();
    return false;
  }

 private:
  QWidget* widget_;
  std::function<void()> refresh_;
  bool stale_ = false;
};

}  // namespace

std::function<void()> while_visible(QWidget* widget, std::function<void()> refresh) {
  return [deferred = new DeferredRefresh(widget, std::move(refresh))] { deferred->request(); };
}

}  // namespace slamscope
