"""Study a structural model under traffic: fatigue screening, static checks and eccentric joints."""
