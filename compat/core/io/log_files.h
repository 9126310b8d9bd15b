#pragma once

#include "core/io/files/log_files.h"
