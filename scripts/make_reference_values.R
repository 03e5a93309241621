# Simulate small data sets, and write them with R's answers for the engine's tests to read.
#
#     Rscript scripts/make_reference_values.R      (from the root of the repository)
#
# It needs the packages below. Each data set has its own seed, so adding one moves no other.

packages <- c("mgcv", "drc", "sandwich", "multcomp", "nlme", "splines", "jsonlite")
for (name in packages) suppressPackageStartupMessages(library(name, character.only = TRUE))

gaussian <- stats::gaussian  # drc masks it.
simulated <- function(seed, code) {
  set.seed(seed)
  eval(substitute(code), new.env())
}
noise <- function(n, sd = 1) round(rnorm(n, 0, sd), 4)
least_p_value <- function(test) {
  min(summary(test, adjusted(maxpts = 1e6, abseps = 1e-5))$test$pvalues)
}
out <- list()

out$glm <- simulated(1, {
  d <- data.frame(dose = rep(0:5, each = 20), site = sample(c("a", "b", "c"), 120, TRUE))
  d$age <- round(rnorm(120, 50 + d$dose, 8), 1)
  d$size <- sample(10:30, 120, TRUE)
  d$subject <- rep(1:20, 6)
  eta <- 0.3 * d$dose + 0.02 * (d$age - 50) + 0.3 * (d$site == "b") - 0.2 * (d$site == "c")
  d$gaussian <- eta + noise(120, 0.3)
  d$binomial <- rbinom(120, d$size, plogis(eta - 0.8))
  d$poisson <- rpois(120, d$size * exp(eta - 1))
  d$gamma <- round(rgamma(120, 8, 8 / exp(eta)), 4)
  d$clustered <- d$gaussian + noise(20, 0.4)[d$subject]
  fit <- function(response, family, weights = NULL, offset = NULL) {
    glm(response ~ factor(dose) + age + site, family, d, weights, offset = offset,
        control = list(epsilon = 1e-13, maxit = 100))
  }
  fits <- list(
    gaussian = fit(d$gaussian, gaussian),
    binomial = fit(d$binomial / d$size, binomial, d$size),
    poisson = fit(d$poisson, poisson, offset = log(d$size)),
    gamma = fit(d$gamma, Gamma("log")),
    clustered = fit(d$clustered, gaussian)
  )
  terms <- c("age", "siteb", "sitec")
  errors <- function(covariance) sqrt(diag(covariance))[terms]
  c(list(data = d), lapply(fits, function(m) list(
    means = fitted(m) / exp(if (is.null(m$offset)) 0 else m$offset),
    leverages = hatvalues(m), pearson = residuals(m, "pearson"),
    effects = coef(m)[terms], errors = errors(vcov(m)), freedom = m$df.residual,
    unscaled_errors = errors(summary(m)$cov.unscaled), hc2 = errors(vcovHC(m, "HC2")),
    cr2 = errors(vcovCL(m, d$subject, type = "HC2"))
  )))
})

out$splines <- local({
  x <- seq(0, 1, length.out = 17)
  inner <- c(0.15, 0.4, 0.45, 0.8)
  list(x = x, by_degree = lapply(1:3, function(degree) {
    knots <- c(rep(0, degree + 1), inner, rep(1, degree + 1))
    list(knots = knots, basis = splineDesign(knots, x, degree + 1))
  }))
})

sandwiches <- function(d) {
  m <- lm(y ~ factor(dose), d)
  list(
    data = d, influence = (model.matrix(m) %*% summary(m)$cov.unscaled)[, -1],
    rows = diag(vcovHC(m, "HC2"))[-1],
    nested = diag(vcovCL(m, d$nested, type = "HC2"))[-1],
    crossed = diag(vcovCL(m, d$crossed, type = "HC2"))[-1]
  )
}
out$sandwich <- simulated(2, {
  d <- data.frame(dose = rep(0:2, each = 24), nested = rep(1:24, each = 3), crossed = 1:12)
  d$y <- d$dose + noise(72, 1 + d$dose) + noise(24)[d$nested] + noise(12)[d$crossed]
  list(balanced = sandwiches(d), unbalanced = sandwiches(d[sort(sample(72, 56)), ]))
})

out$max_t <- simulated(3, {
  covariance <- diag(1 / c(8, 5, 6, 9, 4))
  contrasts <- contrMat(c(8, 5, 6, 9, 4), "Dunnett")
  lapply(c(0.5, 1, 1.5), function(size) {
    means <- size * c(0, 0.4, -0.3, 1.1, 0.9)
    test <- function(side) glht(parm(means, covariance), contrasts, alternative = side)
    p <- function(side) least_p_value(test(side))
    list(values = coef(test("less")), covariance = vcov(test("less")),
         greater = p("greater"), less = p("less"), both = p("two.sided"))
  })
})

out$williams <- simulated(4, {
  sizes <- c(14, 8, 8, 10, 8)
  d <- data.frame(dose = rep(c(0, 1, 3, 10, 30), sizes))
  d$y <- rep(c(0, 0.2, 0.9, 1.1, 1.3), sizes) + noise(sum(sizes))
  m <- lm(y ~ 0 + factor(dose), d)
  # Williams's statistic is the largest of these contrasts, none of them standardised.
  # Each has its pooled variance, or HC2's where that is larger.
  step_down <- function(covariance, freedom, robust = covariance) rev(cummax(sapply(5:2, function(k) {
    contrasts <- if (k > 2) contrMat(sizes[1:k], "Williams")[, ] else rbind(c(-1, 1))
    joint <- contrasts %*% covariance[1:k, 1:k] %*% t(contrasts)
    variances <- pmax(diag(joint), diag(contrasts %*% robust[1:k, 1:k] %*% t(contrasts)))
    bars <- max(contrasts %*% coef(m)[1:k]) / sqrt(variances)
    1 - pmvt(upper = bars, sigma = cov2cor(joint), df = freedom, algorithm = GenzBretz(1e6, 1e-7))[1]
  })))
  list(data = d, sigma = sigma(m), known = step_down(diag(1 / sizes), 0),
       estimated = step_down(vcov(m), m$df.residual, vcovHC(m, "HC2")))
})

out$armitage <- simulated(5, {
  events <- rbinom(5, 50, c(0.15, 0.2, 0.33, 0.4, 0.5))
  list(dose = c(0, 1, 3, 10, 30), events = events, trials = rep(50, 5), chi_squares = sapply(
    2:5, function(k) suppressWarnings(prop.trend.test(events[1:k], rep(50, k)))$statistic
  ))
})

out$groups <- simulated(6, {
  limits <- function(test) c(test$estimate[1] - sum(test$estimate[-1]), test$conf.int, test$p.value)
  dose <- rep(0:4, each = 8)
  a <- 0.5 * dose + noise(40)
  other <- rep(0:4, c(5, 6, 8, 10, 11))
  b <- 0.5 * other + 0.6 + noise(40)
  m <- lm(c(a, b) ~ factor(c(dose, other)) + rep(0:1, each = 40))
  narrow <- noise(14)
  wide <- 5 + noise(9, 4)
  before <- noise(12, 2)
  after <- before + 0.5 + noise(12, 0.6)
  list(
    parallel = list(x = list(dose, other), y = list(a, b), answer = c(coef(m)[6], confint(m)[6, ])),
    welch = list(y = list(narrow, wide), answer = limits(t.test(wide, narrow))),
    paired = list(y = list(before, after), answer = limits(t.test(after, before, paired = TRUE)))
  )
})

out$dispersion <- simulated(7, {
  d <- data.frame(dose = rep(0:4, each = 30))
  d$poisson <- rnbinom(150, mu = 20 + 5 * d$dose, size = (20 + 5 * d$dose) / 3)
  share <- 0.3 + 0.1 * d$dose
  d$binomial <- rbinom(150, 30, rbeta(150, 9 * share, 9 * (1 - share)))
  list(
    data = d,
    poisson = summary(glm(poisson ~ factor(dose), quasipoisson, d))$dispersion,
    binomial = summary(glm(cbind(binomial, 30 - binomial) ~ factor(dose), quasibinomial, d))$dispersion
  )
})

out$intraclass <- simulated(8, {
  d <- data.frame(dose = rep(0:4, each = 32), litter = rep(1:40, each = 4), subject = 1:32)
  d$nested <- d$dose + noise(160) + noise(40)[d$litter]
  d$crossed <- d$dose + noise(160) + noise(32)[d$subject]
  share <- function(m) {
    variances <- as.numeric(VarCorr(m)[, "Variance"])
    variances[1] / sum(variances)
  }
  list(data = d, nested = share(lme(nested ~ factor(dose), d, ~ 1 | litter)),
       crossed = share(lme(crossed ~ factor(dose), d, ~ 1 | subject)))
})

out$serial <- simulated(9, lapply(c(0.35, 0.7), function(rho) {
  x <- 1:600
  y <- round(x / 150 + as.numeric(arima.sim(list(ar = rho), 600)), 3)
  m <- gls(y ~ x, data.frame(x, y), corAR1())
  list(y = y, correlation = coef(m$modelStruct$corStruct, FALSE)[[1]], sigma = sigma(m))
}))

out$limits <- local({
  events <- c(0, 1, 7, 19, 20)
  by_count <- function(limits) sapply(events, limits)
  score <- function(k, side) {
    if (k == 0 && side < 0) return(0)
    ends <- if (side < 0) c(1e-9, k) else c(k + 1e-9, 100)
    uniroot(function(mu) (mu - k) / sqrt(mu) - side * qnorm(0.95), ends, tol = 1e-13)$root / 20
  }
  list(
    events = events, size = 20, level = 0.9,
    wilson = by_count(function(k) {
      suppressWarnings(prop.test(k, 20, conf.level = 0.9, correct = FALSE)$conf.int)
    }),
    binomial = by_count(function(k) binom.test(k, 20, conf.level = 0.9)$conf.int),
    poisson = by_count(function(k) poisson.test(k, 20, conf.level = 0.9)$conf.int),
    poisson_score = by_count(function(k) c(score(k, -1), score(k, 1))),
    gamma = by_count(function(k) k / 20 / qgamma(c(0.95, 0.05), 20, 20))
  )
})

out$prediction <- simulated(10, {
  d <- data.frame(dose = rep(0:5, each = 6))
  d$y <- 5 * d$dose + noise(36)
  m <- lm(y ~ factor(dose), d)
  at <- data.frame(dose = 0:5)
  list(data = d, new = t(predict(m, at, interval = "prediction")),
       mean = t(predict(m, at, interval = "confidence")))
})

out$gam <- simulated(11, {
  x <- round(sort(runif(200)), 4)
  eta <- 2 * plogis(7 * (x - 0.5)) + x
  at <- seq(0.1, 0.9, 0.1)
  band <- function(y, family) {
    m <- gam(y ~ s(x), family = family, method = "REML")
    p <- predict(m, data.frame(x = at), se.fit = TRUE, unconditional = TRUE)
    list(y = y, predictor = as.numeric(p$fit), error = as.numeric(p$se.fit))
  }
  list(
    x = x, at = at,
    gaussian = band(round(eta + noise(200, 0.3), 4), gaussian()),
    poisson = band(rpois(200, exp(eta)), poisson()),
    gamma = band(round(rgamma(200, 8, 8 / exp(eta)), 4), Gamma("log")),
    binomial = {
      yes <- rbinom(200, 10, plogis(eta - 1.5))
      modifyList(band(cbind(yes, 10 - yes), binomial()), list(y = yes))
    }
  )
})

out$ed50 <- simulated(12, {
  dose <- rep(c(0, 0.1, 0.3, 1, 3, 10, 30, 100, 300), each = 4)
  share <- 1 / (1 + (5 / dose)^1.3)
  y <- round(10 + 80 * share + noise(36, 4), 4)
  dead <- rbinom(36, 15, share)
  ed50 <- function(m) ED(m, 50, interval = "delta", display = FALSE)[c(1, 3, 4)]
  some <- dose > 0
  list(
    dose = dose, y = y, dead = dead, trials = 15, measured = ed50(drm(y ~ dose, fct = LL.4())),
    quantal = ed50(drm(dead[some] / 15 ~ dose[some], weights = rep(15, sum(some)),
                       fct = LL.2(), type = "binomial"))
  )
})

out$versions <- c(list(R = as.character(getRversion())),
                  sapply(packages, function(name) as.character(packageVersion(name)), simplify = FALSE))
lines <- sapply(names(out), function(name) {
  sprintf('"%s":%s', name, toJSON(out[[name]], dataframe = "columns", digits = I(11), auto_unbox = TRUE))
})
writeLines(paste0("{", paste(lines, collapse = ",\n"), "}"), "tests/engine/anchors/reference_values.json")
