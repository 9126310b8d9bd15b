#include "app/window/application.h"

#include <QApplication>
#include <QLocale>
#include <array>
#include <clocale>
#include <cstdio>
#include <cstdlib>

#include "app/common/exit_codes.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

constexpr const char* no_display =
    "the window needs a display, and none can be reached (see DISPLAY). "
    "\"slamscope run\" and \"slamscope render\" work without one.";

/// Qt aborts when it cannot reach a display, and offers no way to ask first.
void exit_without_display(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
  if (type == QtWarningMsg) std::fprintf(stderr, "%s\n", qPrintable(message));
  if (type != QtFatalMsg) return;
  std::fprintf(stderr, "slamscope: %s\n", no_display);
  std::_Exit(exit_bad_input);
}

}  // namespace

std::unique_ptr<QApplication> start_application(Display display) {
  if (QCoreApplication::instance() != nullptr) return nullptr;
  if (display == Display::none) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("QT_LOGGING_RULES",
            "default.warning=false");  // the offscreen platform remarks on each window call
  } else if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
             qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
    throw InputError(no_display);
  }
  static int argument_count = 1;
  static char name[] = "slamscope";
  static std::array<char*, 2> arguments{name, nullptr};
  const QtMessageHandler usual = qInstallMessageHandler(exit_without_display);
  auto application = std::make_unique<QApplication>(argument_count, arguments.data());
  qInstallMessageHandler(usual);
  std::setlocale(LC_NUMERIC, "C");  // Qt takes the user's locale, which C libraries would read numbers by
  QLocale::setDefault(QLocale::c());
  QGuiApplication::setDesktopFileName("slamscope");
  return application;
}

}  // namespace slamscope
