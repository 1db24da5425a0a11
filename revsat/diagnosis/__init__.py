"""Diagnosis: which single faults explain the responses, and which vector would say more.

`evidence` tests a fault against the responses, `suspects` finds the few that are worth testing,
`candidates` joins the two, `classes` sorts out the faults that behave alike, and `splitting`
chooses the next vector. Faults are compared by simulation in `responses`, and as logic in `miters`.
"""
