def generated(): return {}
